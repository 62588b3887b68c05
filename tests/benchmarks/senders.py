"""How well senders are named after one document each, and whether their score is a probability.

    python -m tests.benchmarks.senders DATA [--cache DIR] [--misses]
    python -m tests.benchmarks.senders mail.tsv [--person] [--misses]
    python -m tests.benchmarks.senders --scale 100000

In each draw three senders in four are learnt from a random document, and all other mail is asked. With a
labelled folder, each set of `train` is judged by weights and a threshold that were fitted without it. A list
with the columns `file` and `sender` is judged by the shipped ones. The gate's reasons for care are left out.

`--cache` keeps what was read of the mail in a folder. `--scale` instead gives the CPU time to identify a
page among that many generated senders, against a hundred.
"""

import argparse
import random
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from inkroute.facts.identifiers import typed
from inkroute.methods import Method
from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex
from inkroute.senders.model import Linkage
from inkroute.senders.records import Clue, Sender
from inkroute.training.identity import draw_cases, fit_linkage, generated
from inkroute.training.identity.documents import read_documents
from inkroute.training.identity.draws import Matcher, draw
from inkroute.training.identity.fitting import Tally, outcomes
from inkroute.training.job import Job
from inkroute.training.mail import MailReader, list_mail, listed_in

DRAWS = 10
BINS = (0.2, 0.5, 0.8, 0.95, 0.99, 0.999, 1.0001)


def read(options, method):
    one_list = options.mail.is_file()
    listed = {"mail": listed_in(options.mail, options.person)} if one_list else list_mail(options.mail)
    with tempfile.TemporaryDirectory() as folder:
        reader = MailReader(method, options.cache or Path(folder))
        return {name: list(read_documents(method, reader, own)) for name, own in listed.items()}


def measure(options):
    method, rng = Method(), np.random.default_rng(1)
    sets, matcher, shipped = read(options, method), Matcher(method), Linkage.load(method.models)
    fitting = {} if options.mail.is_file() else draw_cases(Job(options.mail, Path()), sets, matcher)
    judged = {}
    for name, documents in sets.items():
        cases = [case for _ in range(DRAWS) for case in draw(documents, matcher, rng, sparse=False)]
        others = {each: own for each, own in fitting.items() if each != name}
        judged[name] = cases, fit_linkage(others) if others else shipped
        print(f"{name}: {Tally.of([judged[name]])}")
        if others:
            print(f"    shipped weights: {Tally.of([(cases, shipped)])}")
        show_errors(*judged[name], options.misses)
    print(f"together: {Tally.of(judged.values())}")
    calibration([each for cases, linkage in judged.values() for each in outcomes(cases, linkage.weights)])
    if fitting:
        traps(generated.generate_documents(random.Random(1), 600), matcher, rng, shipped)


def show_errors(cases, linkage, misses):
    lines = defaultdict(int)
    for each in outcomes(cases, linkage.weights):
        sender, named = each.case.document.sender, each.probability >= linkage.accept
        if named and not each.right:
            lines[f"    {'wrong' if each.wrong else 'kin'}: {sender!r} as {each.name!r}"] += 1
        elif misses and each.case.known and not named:
            lines[f"    held: {sender!r}"] += 1
    for line, count in sorted(lines.items()):
        print(f"{line}, {count} times")


def calibration(found):
    print("score          cases  mean score  right")
    for low, high in pairwise(BINS):
        if own := [n for n in found if low <= n.probability < high and (n.right or n.wrong)]:
            score, right = np.mean([(each.probability, each.right) for each in own], axis=0)
            print(f"{low:.3f}-{min(high, 1):.3f} {len(own):8} {score:11.4f} {right:7.4f}")


def traps(documents, matcher, rng, linkage):
    """Generated with another seed than those that were fitted on."""
    held = defaultdict(list)
    for each in outcomes(draw(documents, matcher, rng, sparse=False), linkage.weights):
        # A trap whose sender was not learnt has nobody to be taken for.
        if not each.case.document.sender and each.name:
            held[each.case.document.family].append(each.probability < linkage.accept)
    print("generated traps held:", ", ".join(f"{kind} {sum(n)}/{len(n)}" for kind, n in sorted(held.items())))


def firms(count):
    """Generated firms as they are once learnt. They share their trades' words and their legal forms."""
    maker = generated.Maker(random.Random(1))
    for number in range(count):
        firm = maker.firm()
        printed = [Clue("name", firm.name), Clue("line", firm.street), Clue("line", firm.town)]
        printed += [Clue(kind, typed(kind, value) or value) for kind, value in firm.contacts.items()]
        yield Sender(f"firm {number}", clues=tuple(printed))


def scale(count):
    known, asked = {}, []
    for document in generated.generate_documents(random.Random(0), 300):
        if document.sender and not document.person and len(asked) < 300:
            if document.sender in known:
                asked.append(document)
            else:
                known[document.sender] = Sender(
                    document.sender, clues=tuple(learn(document.pages, document.sender, False).clues)
                )
    indexes = {}
    for size in (100, count):
        senders, start = [*firms(size - len(known)), *known.values()], time.process_time()
        indexes[size] = SenderIndex(senders)
        print(f"{size} senders: {time.process_time() - start:.2f} s to index")
    whole, matching, right = (dict.fromkeys(indexes, 0.0) for _ in range(3))
    for turn in range(4):
        for size, index in list(indexes.items())[:: (-1) ** turn]:
            for document in asked:
                # Another number makes it a page whose facts have not been read.
                pages = [replace(document.pages[0], number=size + turn)]
                start = time.process_time()
                found = index.identify(pages).sender
                middle = time.process_time()
                index.identify(pages)
                whole[size] += middle - start
                matching[size] += time.process_time() - middle
                right[size] += bool(found) and found.name == document.sender
    for size in indexes:
        each = 1000 / (4 * len(asked))
        print(
            f"{size} senders: {each * matching[size]:.2f} ms to match, {each * whole[size]:.2f} ms with "
            f"reading the facts; {each * right[size] / 1000:.1%} named"
        )
    print(f"{matching[count] / matching[100]:.2f} and {whole[count] / whole[100]:.2f} times as long")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("mail", nargs="?", type=Path)
    parser.add_argument("--person", action="store_true", help="The senders in the list are people.")
    parser.add_argument("--cache", type=Path)
    parser.add_argument("--misses", action="store_true", help="Also print the senders whose mail is held.")
    parser.add_argument("--scale", type=int, metavar="N")
    options = parser.parse_args()
    if not (options.mail or options.scale):
        parser.error("give a labelled folder, a list of mail, or --scale")
    scale(options.scale) if options.scale else measure(options)


if __name__ == "__main__":
    main()
