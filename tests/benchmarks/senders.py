"""How much mail of known senders is named after one document each, and what each kind of evidence adds.

    python -m tests.benchmarks.senders INDEX [--person] [--no-layer] [--misses]
    python -m tests.benchmarks.senders --scale 10000

INDEX is a tab-separated file with the columns `file` and `sender`; an empty sender is a one-off. Two senders
in three are learnt from their first document, and the rest stay strangers. Each row of the result uses the
kinds of evidence of the rows above it as well. `--no-layer` leaves a PDF's own text unread.

`--scale` instead gives the time to identify one page among that many generated senders, against ten.
"""

import argparse
import csv
import random
import string
import tempfile
import time
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from inkroute.catalog import senders
from inkroute.mailroom import analysis, teaching
from inkroute.mailroom.services import Services
from inkroute.pages import read_pages
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.reading import with_text
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.settings import Settings
from tests.senders.sheets import invoice

STEPS = {
    "marks": {"seal"},
    "name or typed name": {"name", "signer"},
    "letterhead lines": {"line", "letterhead"},
    "telephone": {"phone"},
    "web domain": {"domain"},
    "tax number and IBAN": {"tax", "iban"},
}


def indexes(services):
    """An index for each step, with that step's kinds of evidence and all before it."""
    with services.catalog.reading() as db:
        known, ignored = senders.everything(db)
    kinds = set()
    for step, more in STEPS.items():
        kinds = kinds | more
        kept = [
            replace(each, clues=tuple(clue for clue in each.clues if clue.kind in kinds)) for each in known
        ]
        yield step, SenderIndex(kept, ignored)


def attributions(services, file, steps, layer):
    context, pages = analysis.context(services), []
    for page in read_pages(file, layer=layer):
        pages.append(with_text(context, page, run_stages(context, page).result()))
    for step, index in steps.items():
        yield step, index.identify(pages)


def replay(options):
    with options.index.open(encoding="utf-8") as table:
        mail = [
            (options.index.parent / row["file"], row["sender"])
            for row in csv.DictReader(table, delimiter="\t")
        ]
    first = {sender: file for file, sender in reversed(mail) if sender}
    taught = {sender: first[sender] for place, sender in enumerate(sorted(first)) if place % 3 != 2}
    asked = [(file, sender) for file, sender in mail if taught.get(sender) != file]
    right, wrong = Counter(), Counter()
    with tempfile.TemporaryDirectory() as home, closing(Services(Settings(Path(home)))) as services:
        for sender, file in taught.items():
            lesson = teaching.prepare_file(services, file, sender, options.person, layer=not options.no_layer)
            teaching.store(services, [lesson], None, "benchmark")
        steps = dict(indexes(services))
        for file, sender in asked:
            for step, found in attributions(services, file, steps, not options.no_layer):
                named = found.sender and found.sender.name
                right[step] += named == sender
                wrong[step] += named not in (None, sender)
            if options.misses and named != (sender if sender in taught else None):
                print(f"{file.name} of {sender}: {found.sender or found.doubts}")
    known = sum(sender in taught for _, sender in asked)
    print(f"{len(taught)} senders learnt; {known} more of their documents, {len(asked) - known} of strangers")
    for step in STEPS:
        print(f"+ {step:22}{right[step] / known:6.1%} named rightly, {wrong[step]} wrongly")


def generated(count, rng):
    def word():
        return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 9))).title()

    for _ in range(count):
        name, street = f"{word()} {word()}", f"{rng.randint(1, 200)} {word()} Road"
        numbers = (Clue(kind, str(rng.randrange(10**9, 10**10))) for kind in ("tax", "phone"))
        yield Sender(
            name, clues=(Clue("name", name), Clue("line", street), Clue("domain", f"{word()}.com"), *numbers)
        )


def scale(count):
    seconds = {}
    for size in (10, count):
        known = list(generated(size, random.Random(0)))
        start = time.process_time()
        index = SenderIndex(known)
        index.identify([invoice("Nobody Ltd")])
        loaded = time.process_time()
        for sender in known[:10] * 10:
            assert index.identify([invoice(sender.name)]).sender.name == sender.name
        seconds[size] = (time.process_time() - loaded) / 100
        print(f"{size} senders: {loaded - start:.2f} s to index, {1000 * seconds[size]:.1f} ms a page")
    print(f"{seconds[count] / seconds[10]:.1f} times as long")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("index", nargs="?", type=Path)
    parser.add_argument("--person", action="store_true", help="The senders are people.")
    parser.add_argument("--no-layer", action="store_true")
    parser.add_argument(
        "--misses", action="store_true", help="Print each document that is not named rightly."
    )
    parser.add_argument("--scale", type=int, metavar="N")
    options = parser.parse_args()
    if not (options.index or options.scale):
        parser.error("give an INDEX, or --scale")
    scale(options.scale) if options.scale else replay(options)


if __name__ == "__main__":
    main()
