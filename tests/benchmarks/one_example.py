"""The share of known senders' mail that is delivered after one example, whichever document that is.

    python -m tests.benchmarks.one_example [--set NAME] [--split train] [--draws N] [--misses]

Each draw starts from an empty home. Two senders in three, chosen at random, are learnt from a random one of
their documents, and each has a department of their own. All other mail then goes through `analyze`. The same
documents are asked in every draw, so more draws give a steadier figure, but no larger sample.
"""

import argparse
import random
import tempfile
from collections import defaultdict
from pathlib import Path

from inkroute import Mailroom
from inkroute.names import REVIEW
from tests.benchmarks.replay import SETS, Outcome, as_one_file
from tests.needs import ROOT


def examples(documents, rng):
    """One document for each of two senders in three."""
    by_sender = defaultdict(list)
    for mail in documents:
        by_sender[mail.sender].append(mail)
    senders = sorted(filter(None, by_sender))
    rng.shuffle(senders)
    return {sender: rng.choice(by_sender[sender]) for place, sender in enumerate(senders) if place % 3 != 2}


def draw(documents, seed):
    """An `Outcome` and the route's reasons for each document that is not an example."""
    taught = examples(documents, random.Random(seed))
    with tempfile.TemporaryDirectory() as home, Mailroom(home) as mailroom:
        for mail in taught.values():
            mailroom.add_sender(mail.sender, as_one_file(mail.files), person=mail.person, to=mail.department)
        for mail in documents:
            if taught.get(mail.sender) is not mail:
                route = mailroom.analyze(as_one_file(mail.files)).route
                went_to = None if route.to == REVIEW else route.to
                yield Outcome(mail, went_to, repeat=mail.sender in taught), route.because


def summary(outcomes):
    known = [each for each in outcomes if each.repeat]
    right, wrong = sum(each.right for each in known), sum(each.wrong for each in outcomes)
    share = right / max(len(known), 1)
    return f"{right} of {len(known)} ({share:.1%}) delivered rightly, and {wrong} of {len(outcomes)} wrongly"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--split", default="train")
    parser.add_argument("--set", choices=SETS, default="letters")
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--misses", action="store_true", help="Print known senders' mail that is held, too.")
    options = parser.parse_args()
    documents, everything = list(SETS[options.set](options.data, options.split)), []
    for seed in range(options.draws):
        outcomes = []
        for outcome, because in draw(documents, seed):
            outcomes.append(outcome)
            if outcome.wrong or (options.misses and outcome.repeat and not outcome.right):
                mail, to, why = outcome.mail, outcome.went_to or REVIEW, "; ".join(because)
                print(f"  {mail.files[0].name} of {mail.sender or 'a one-off'} went to {to}: {why}")
        print(f"draw {seed + 1}: {summary(outcomes)}", flush=True)
        everything += outcomes
    print(f"in all: {summary(everything)}")


if __name__ == "__main__":
    main()
