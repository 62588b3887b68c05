"""The share of ordinary mail that each reason for care holds, and of mixed files that the gate lets through.

    python -m tests.benchmarks.gate [--data DIR] [--split train] [--draws N] [--cache DIR] [--held]

In each draw every sender is learnt from a random one of their documents. Their other mail is routed with the
sender given, so that only the gate can hold it, and no reviewer settles anything. A mixed file is two
documents of different senders of one set. `--cache` keeps the pages that were read for the next run.
"""

import argparse
import random
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import get_args

from inkroute.methods import Method
from inkroute.names import Reason
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.results import SenderMatch
from inkroute.routing import Rules
from inkroute.routing.holds import usual_clues
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Sender
from inkroute.training.mail import MailReader, list_mail
from tests.needs import ROOT

MIXED_FILES = 200
REASONS = [reason for reason in get_args(Reason) if reason not in ("cut", "unread")]


def holds(method, pages, clues=()):
    knowledge = Knowledge(Rules(), SenderIndex([Sender("them", department="theirs", clues=tuple(clues))]))
    return route_mail(method, knowledge, Mail(pages, {}, "check", SenderMatch("them", 1, ()))).route.holds


def ordinary(method, by_sender, draws, rng):
    """Each asked document's name and holds."""
    for _ in range(draws):
        for documents in by_sender.values():
            example = rng.choice(documents)
            clues = usual_clues(method.cutter.contents(example[1]), ())
            yield from ((each[0], holds(method, each[1], clues)) for each in documents if each is not example)


def mixed_held(method, by_family, rng):
    held = 0
    for _ in range(MIXED_FILES):
        first, second = (rng.choice(by_family[family])[1] for family in rng.sample(sorted(by_family), 2))
        pages = [replace(page, number=number) for number, page in enumerate((*first, *second), 1)]
        held += any(hold.reason == "stray" for hold in holds(method, pages))
    return held / MIXED_FILES


def row(name, counts):
    shares = (f"{counts[reason] / max(counts['asked'], 1):.1%}" for reason in (*REASONS, "any"))
    return f"| {name} | {counts['documents']} | {' | '.join(shares)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--split", default="train")
    parser.add_argument("--draws", type=int, default=5)
    parser.add_argument("--cache", type=Path)
    parser.add_argument("--held", action="store_true", help="Print each hold of ordinary mail.")
    options, method, rng, everything = parser.parse_args(), Method(), random.Random(0), Counter()
    print(f"| Mail | Documents | {' | '.join(REASONS)} | Any | Mixed files held |")
    with tempfile.TemporaryDirectory() as scratch:
        reader = MailReader(method, options.cache or Path(scratch))
        for name, listed in list_mail(options.data, options.split).items():
            by_sender, by_family, seen = defaultdict(list), defaultdict(list), set()
            for each in listed:
                if each.sender and (pages := reader.document(each)):
                    by_sender[each.sender].append((each.files[0].name, pages))
                    by_family[each.family].append((each.files[0].name, pages))
            counts = Counter(documents=sum(len(own) for own in by_sender.values() if len(own) > 1))
            for file, found in ordinary(method, by_sender, options.draws, rng):
                counts.update({"asked", *(hold.reason for hold in found), *["any"] * bool(found)})
                seen.update(f"  {file}: {hold.text}" for hold in found if options.held)
            everything += counts
            print(
                row(name, counts),
                f"{mixed_held(method, by_family, rng):.1%} |",
                *(f"\n{n}" for n in sorted(seen)),
            )
    print(row("All", everything), "|")


if __name__ == "__main__":
    main()
