"""Replay labelled mail from an empty home with a simulated reviewer, and plot the share that needs no person.

    python -m tests.benchmarks.replay [--set NAME] [--documents N] [--shuffle SEED] [--plot FILE]

Each set has a home of its own, with no rules and no senders. Its documents arrive one at a time, in the order
of the labels. When one goes to review, the reviewer names its true sender and department, and that teaches.
Every sender has a department of their own, so a wrong sender is a wrong delivery. Mail from a one-off sender
goes to `general` and teaches nothing. The reviewer makes no mistakes, and nobody corrects a wrong delivery.
"""

import argparse
import csv
import io
import random
import re
import tempfile
import time
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from PIL import Image

from inkroute.evaluation.labelled import labelled_pages
from inkroute.mailroom.flow import local
from inkroute.mailroom.review import reviewing
from inkroute.mailroom.review.corrections import NamedSender
from inkroute.mailroom.services import Services
from inkroute.routing.departments import as_department
from inkroute.settings import Settings
from tests.needs import ROOT

GENERAL = "general"
WINDOW = 30
"""How many of the latest documents the plot's running share covers."""


class Mail(NamedTuple):
    """One document: a file, or the files of its pages. `sender` is empty for a one-off."""

    files: list[Path]
    sender: str
    department: str
    person: bool


class Outcome(NamedTuple):
    """`went_to` is where it was routed without a person, if at all. `repeat`: its sender wrote before."""

    mail: Mail
    went_to: str | None
    repeat: bool

    @property
    def right(self):
        return self.went_to == self.mail.department

    @property
    def wrong(self):
        return self.went_to is not None and not self.right


def letters(data, split):
    """The whole letters that have one named signer. The others have no true department."""
    numbered = defaultdict(dict)
    for page in labelled_pages(data, split):
        if page.set_name == "letters":
            suffix = re.search(r"_(\d+)$", page.path.stem)
            name = page.path.stem[: suffix.start()] if suffix else page.path.stem
            numbered[name][int(suffix[1]) if suffix else 1] = page
    for by_number in numbered.values():
        pages = [by_number[number] for number in sorted(by_number)]
        signers = {label.identity for page in pages for label in page.labels if label.kind == "signature"}
        if len(pages) == max(by_number) and len(signers) == 1:
            signer = signers.pop()
            if signer:
                yield Mail([page.path for page in pages], signer, as_department(signer), person=True)


def receipts(data, split):
    index = data / "mail" / "receipts" / f"{split}.tsv"
    with index.open(encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            sender = row["sender"]
            yield Mail([index.parent / row["file"]], sender, as_department(sender) or GENERAL, person=False)


SETS = {"letters": letters, "receipts": receipts}


def as_one_file(files):
    """A single file as it is, or several black-and-white pages as one TIFF."""
    if len(files) == 1:
        return files[0]
    first, *others = (Image.open(file).convert("1") for file in files)
    tiff = io.BytesIO()
    first.save(tiff, "TIFF", compression="group4", save_all=True, append_images=others)
    return tiff.getvalue()


def replay(documents):
    """An `Outcome` for each `Mail`, in order. A file that arrives twice counts once."""
    stored, senders = set(), set()
    with (
        tempfile.TemporaryDirectory() as home,
        closing(Services(Settings(Path(home), index_text=False))) as services,
    ):
        for mail in documents:
            document = local.ingest(services, as_one_file(mail.files), mail.files[0].name, "replay").document
            if document.error:
                raise SystemExit(f"{mail.files[0]}: {document.error['message']}")
            if document.id in stored:
                continue
            stored.add(document.id)
            if document.status == "review":
                reviewing.review(
                    services,
                    document.id,
                    "simulated reviewer",
                    to=mail.department,
                    sender=NamedSender(mail.sender, mail.person) if mail.sender else None,
                    with_destination=[mail.department],
                )
            yield Outcome(
                mail, document.route.to if document.status == "routed" else None, mail.sender in senders
            )
            if mail.sender:
                senders.add(mail.sender)


def report(name, outcomes):
    def share(some):
        right = sum(each.right for each in some)
        return f"{right} of {len(some)} ({right / max(len(some), 1):.1%})"

    wrong = [each for each in outcomes if each.wrong]
    print(f"{name}: routed rightly without a person: {share(outcomes)}")
    print(f"  of the second half: {share(outcomes[len(outcomes) // 2 :])}")
    print(f"  of mail whose sender wrote before: {share([each for each in outcomes if each.repeat])}")
    print(f"  reviewed: {sum(each.went_to is None for each in outcomes)}; delivered wrongly: {len(wrong)}")
    for each in wrong:
        print(f"    {each.mail.files[0].name} belongs to {each.mail.department}, and went to {each.went_to}")


def running_share(flags, window):
    """At each position, the share of true flags among the last `window`, or among all if there are fewer."""
    return np.array([np.mean(flags[max(end - window, 0) : end]) for end in range(1, len(flags) + 1)])


def plot(results, file):
    """One panel for each set's outcomes. It shows numbers only: no name and no part of a page."""
    figure = Figure((5.5 * len(results), 4), dpi=100, layout="constrained")
    for axes, (name, outcomes) in zip(
        figure.subplots(1, len(results), squeeze=False)[0], results.items(), strict=True
    ):
        count = len(outcomes)
        right, repeat = [each.right for each in outcomes], [each.repeat for each in outcomes]
        wrong = [place for place, each in enumerate(outcomes, 1) if each.wrong]
        arrived = np.arange(1, count + 1)
        axes.plot(
            arrived, running_share(repeat, count), "--", color="#777777", label="Sender wrote before, so far"
        )
        axes.plot(
            arrived, running_share(right, count), color="#0072b2", linewidth=2, label="Routed rightly, so far"
        )
        axes.plot(
            arrived,
            running_share(right, WINDOW),
            color="#8ec6e8",
            zorder=1,
            label=f"Routed rightly, last {WINDOW}",
        )
        axes.plot(wrong, [0] * len(wrong), "x", color="#d55e00", label="Wrong delivery")
        axes.set_title(f"{name}: {sum(right)} of {count} routed rightly, {len(wrong)} wrongly", fontsize=11)
        axes.set(
            xlabel="Documents received", ylabel="Share without a person", xlim=(0, count), ylim=(-0.03, 1.03)
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="y", alpha=0.3)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=2 * len(results), frameon=False
    )
    figure.savefig(file)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--split", default="val")
    parser.add_argument("--set", choices=SETS, action="append", help="Only this set. By default, both.")
    parser.add_argument("--documents", type=int, metavar="N", help="Only the first N of each set.")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="Let the mail arrive in a random order.")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs" / "pictures" / "replay.png")
    options, results = parser.parse_args(), {}
    for name in options.set or SETS:
        documents, start = list(SETS[name](options.data, options.split)), time.process_time()
        if options.shuffle is not None:
            random.Random(options.shuffle).shuffle(documents)
        results[name] = list(replay(documents[: options.documents]))
        report(name, results[name])
        seconds = time.process_time() - start
        print(f"  {len(results[name])} of {len(documents)} documents in {seconds:.0f} CPU seconds")
    plot(results, options.plot)


if __name__ == "__main__":
    main()
