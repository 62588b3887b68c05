"""How well `inkroute learn` routes later mail, and how its cost grows with the archive.

    python -m tests.benchmarks.learning DATA [--draws N] [--cache DIR] [--sets SET...]
    python -m tests.benchmarks.learning --scale DOCUMENTS

Each draw sorts up to three documents of two senders in three of `train` into seven departments, learns from
them in a new home, and routes all the other mail, strangers included. A letter's sender is its signer, so
colleagues go to different departments. Pages are read once, and `--cache` keeps that in a folder.

`--scale` instead learns from that many typed bills and from ten times as many, each in one process, and gives
CPU time and peak memory. The time to start, as measured on a few documents, is taken off both.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from inkroute import pipeline
from inkroute.common.imaging import encode_png
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.reading import keep_sorted
from inkroute.methods import Method
from inkroute.names import REVIEW
from inkroute.pages import read_pages
from inkroute.pipeline.routing import Mail, mode_for, route_mail
from inkroute.settings import Settings
from inkroute.training.mail import Listed, MailReader, list_mail
from tests.learning.sorted_mail import US, bill, firm, sort_into

_SETS = ("shops+stations", "receipts", "letters", "filings")
_MOST_SORTED, _FAMILIES_DRAWN = 3, 0.65
_DEPARTMENTS = [f"desk-{number}" for number in range(8)]
_FEW, _MOST_GROWTH = 24, 12


class Document(NamedTuple):
    """`crops` and `descriptors` are by page number and box."""

    listed: Listed
    pages: list
    crops: dict
    descriptors: dict

    def mail(self, name=lambda page, mark: mark):
        pages = [replace(page, marks=tuple(name(page, mark) for mark in page.marks)) for page in self.pages]
        return Mail(pages, {}, mode_for("check", len(pages)))


def read(method, reader, listed):
    document = Document(listed, [], {}, {})
    for number, (file, page) in enumerate(((n, page) for n in listed.files for page in reader.file(n)), 1):
        document.pages.append(replace(page, number=number))
        for scan in read_pages(file, page.number, page.number) if page.marks else ():
            for mark in page.marks:
                crop = pipeline.cut_out(scan, mark.box, page.text.turns)
                document.crops[number, mark.box] = encode_png(crop)
                document.descriptors[number, mark.box] = pipeline.describe(method, mark.kind, crop)
    return document


def draw(documents, seed):
    """The sorted mail and the later mail, each with its department. A stranger's is None."""
    rng, families = random.Random(seed), sorted({each.listed.family for each in documents})
    rng.shuffle(families)
    if len(families) > 100:
        del families[int(_FAMILIES_DRAWN * len(families)) :]
    desks = {family: f"desk-{n % 7}" for n, family in enumerate(families) if n % 3 != 2}
    drawn = [each for each in documents if each.listed.family in families]
    rng.shuffle(drawn)
    sizes, seen, filed, later = Counter(each.listed.sender for each in drawn), Counter(), [], []
    for each in drawn:
        sender, desk = each.listed.sender, desks.get(each.listed.family)
        seen[sender] += 1
        is_sorted = desk and seen[sender] <= min(_MOST_SORTED, max(sizes[sender] - 1, 1))
        (filed if is_sorted else later).append((each, desk))
    return filed, later


def routed(filed, later):
    """What becomes of each later document, once a new home has learnt from the sorted ones."""
    with tempfile.TemporaryDirectory() as home:
        settings = replace(Settings.load(), home=Path(home), database_url=None)
        with closing(Services(settings)) as services:
            for document, desk in filed:
                keep_sorted(services, document.listed.files[0], desk, document.mail(), document.crops)
            learning.learn(services, "benchmark")
            return [_conclusion(services, document) for document, _ in later]


def _conclusion(services, document):
    method, galleries = services.method, services.galleries.all()

    def name(page, mark):
        descriptor, gallery = document.descriptors[page.number, mark.box], galleries[mark.kind]
        shortlist = method.recogniser(mark.kind).shortlist(descriptor, gallery) if gallery else []
        return replace(mark, naming=pipeline.recognise(method, mark.kind, descriptor, shortlist, gallery))

    return route_mail(method, services.knowledge(), document.mail(name))


def accuracy(name, documents, seeds):
    counts, shares, mistakes = Counter(), [], Counter()
    for seed in seeds:
        filed, later = draw(documents, seed)
        own = Counter(later=len(later), known=sum(desk is not None for _, desk in later))
        for (document, desk), found in zip(later, routed(filed, later), strict=True):
            own["right"] += found.route.to == desk
            if found.route.to not in (desk, REVIEW):
                listed = document.listed
                mistakes[f"{listed.files[0].name} of {listed.sender}: {found.route.because[0]}"] += 1
        counts += own
        shares.append(own["right"] / own["known"])
    print(
        f"{name}: {counts['right'] / counts['known']:.1%} of {counts['known']} from known senders delivered "
        f"({min(shares):.0%} to {max(shares):.0%}); {mistakes.total()} of all {counts['later']} wrongly",
        *(f"    {count} times: {mistake}" for mistake, count in mistakes.most_common()),
        sep="\n",
        flush=True,
    )


def archive(size):
    """Senders grow with the archive. Half wrote once, one in twenty to two units, and 0.5% is misfiled."""
    rng, mail, count = random.Random(0), defaultdict(list), 0
    while count < size:
        sender, homes, torn = firm(count), rng.sample(_DEPARTMENTS, 2), rng.random() < 0.05
        for number in range(min(rng.choice([1, 1, 1, 1, 2, 4, 8, 16]), size - count)):
            side = torn and number % 2
            to = (US[0], ("Claims Department", "Legal Department")[side], *US[1:]) if torn else US
            mail[rng.choice(_DEPARTMENTS) if rng.random() < 0.005 else homes[side]].append(
                bill(sender, number, to)
            )
            count += 1
    return mail


def measure(size):
    with tempfile.TemporaryDirectory() as scratch:
        folder = sort_into(Path(scratch, "sorted"), archive(size))
        command = [sys.executable, "-m", "inkroute_workers.cli", "learn", folder, "--jobs", "1", "--json"]
        environment = os.environ | {"INKROUTE_HOME": f"{scratch}/home"}
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as learning:
            report = json.loads(learning.stdout.read())["report"]
            _, _, used = os.wait4(learning.pid, 0)
    seconds = used.ru_utime + used.ru_stime
    print(
        f"{size:6} documents: {seconds:6.1f} CPU s, {used.ru_maxrss / 1024:4.0f} MB; "
        f"{report['senders']} senders, {report['delivered']:.1%} delivered, {report['wrong']:.2%} wrongly",
        flush=True,
    )
    return seconds


def scale(size):
    few, small, large = map(measure, (_FEW, size, 10 * size))
    start = few - _FEW * (small - few) / (size - _FEW)
    growth = (large - start) / (small - start)
    print(f"Tenfold: {large / small:.1f} times the CPU, or {growth:.1f} without {start:.1f} s to start")
    return growth > _MOST_GROWTH


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path)
    parser.add_argument("--draws", type=int, default=6)
    parser.add_argument("--cache", type=Path)
    parser.add_argument("--sets", nargs="+", default=_SETS, help="`+` joins sets into one archive.")
    parser.add_argument("--scale", type=int, metavar="DOCUMENTS")
    options = parser.parse_args()
    if options.scale:
        sys.exit(scale(options.scale))
    if not options.data:
        parser.error("give a labelled folder, or --scale")
    method, sets = Method(), list_mail(options.data)
    with tempfile.TemporaryDirectory() as scratch:
        reader = MailReader(method, options.cache or Path(scratch))
        for name in options.sets:
            listed = (each for part in name.split("+") for each in sets[part] if each.sender)
            documents = [each for n in listed if (each := read(method, reader, n)).pages]
            accuracy(name, documents, range(options.draws))


if __name__ == "__main__":
    main()
