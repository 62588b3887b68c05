"""How often ordinary mail would be misrouted because one of its numbers is in a list of references by chance.

    python -m tests.benchmarks.chance_references [--data DIR] [--split train] [--cache DIR]

Each list is so many random numbers of one length, and none of the mail is about any of them. The figure is
the expectation over all such lists: each number that would be acted on is listed with the list's density.
"Any equal number" is the figure if every whole number on the page counted.
"""

import argparse
import tempfile
from pathlib import Path

from inkroute.facts.reference_keys import Entry
from inkroute.facts.references import numbers_on
from inkroute.methods import Method
from inkroute.routing.references import hits_of
from inkroute.training.mail import MailReader, list_mail
from tests.needs import ROOT

LISTS = (
    (5, 50_000),
    (6, 1000),
    (6, 100_000),
    (7, 1000),
    (7, 20_000),
    (7, 10**6),
    (8, 10**5),
    (8, 10**6),
    (10, 10**6),
)


def is_acted_on(number, entries, kind):
    entry, counts = Entry.of(number.shape, "claims", kind=kind), {"9" * len(number.shape): entries}
    return any(not hit.doubt for hit in hits_of(number, [entry], counts))


def per_thousand(documents, length, entries, counts):
    density = entries / (9 * 10 ** (length - 1))
    at_risk = ({n.shape for n in numbers if len(n.shape) == length and counts(n)} for numbers in documents)
    return 1000 * sum(1 - (1 - density) ** len(each) for each in at_risk) / len(documents)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--split", default="train")
    parser.add_argument("--cache", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        reader = MailReader(Method(), options.cache or Path(scratch))
        read = [
            reader.document(each) for own in list_mail(options.data, options.split).values() for each in own
        ]
    documents = [
        [n for page in pages for n in numbers_on(page) if n.shape.isdigit()] for pages in read if pages
    ]
    print(f"Misrouted in a thousand, of {len(documents)} documents")
    print("| Digits | Entries | Any equal number | Titled `reference` | Titled `claim` |")
    for length, entries in LISTS:
        ways = [
            lambda n: n.is_whole,
            *(lambda n, k=k, e=entries: is_acted_on(n, e, k) for k in (None, "claim")),
        ]
        shares = " | ".join(f"{per_thousand(documents, length, entries, way):.2f}" for way in ways)
        print(f"| {length} | {entries:,} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
