"""Pen pruning by the protocol of Palla et al., table 1; lexicon pruning; and its time against lexicon size.

python -m tests.benchmarks.palla [--words N] [--entries N]
"""

import argparse
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkroute.mailroom.shortlists import read_word
from inkroute.methods import Method
from inkroute.names import METHODS
from inkroute.pruning.pen import parse_trace
from inkroute.pruning.pen.quantiles import choose_reference, quantiles
from inkroute.pruning.words.lexicon import Lexicon
from inkroute.training import datasets
from tests.needs import ROOT


class Shares(NamedTuple):
    first: float
    kept: float
    removed: float


def pen_ranks(method, data, unseen_only):
    """The true writer's rank for each query; 6 stands for any rank past the fifth.

    The paper keeps one of five samples as the reference and asks the other 19, four of which took
    part in that choice. With `unseen_only`, all five are enrolled and the other 15 are asked.
    """
    references, queries = {}, []
    for writer in sorted({path.stem.split("S")[0] for path in (data / "pen/val").glob("U*S*.txt")}):
        paths = [data / f"pen/val/{writer}S{number}.txt" for number in range(1, 21)]
        traces = [parse_trace(path.read_bytes(), path.name) for path in paths]
        chosen = choose_reference(np.stack([quantiles(trace) for trace in traces[:5]]))
        references[writer] = traces[:5] if unseen_only else [traces[chosen]]
        queries += [(writer, trace) for trace in traces if trace not in references[writer]]
    pruner = method.pen_pruner(references)
    lists = [([each.name for each in pruner.prune(trace, 5)], writer) for writer, trace in queries]
    return np.array([[*names, writer].index(writer) + 1 for names, writer in lists])


def word_shares(method, data, count):
    """Of `count` evenly spread `val` words, against the lexicon of all of them."""
    words = datasets.words(data, "val")
    lexicon, outcomes = Lexicon(word.text for word in words), []
    for path, text, _ in words[:: max(len(words) // count, 1)]:
        names = [each.name for each in method.word_pruner.prune(read_word(path), lexicon)]
        outcomes.append((names[0].lower() == text.lower(), text in names, 1 - len(names) / len(lexicon)))
    return Shares(*np.mean(outcomes, axis=0))


def seconds_a_word(method, data, entries):
    """Against generated entries, each the start of one real word and the end of another."""
    words, rng, names = datasets.words(data, "train"), np.random.default_rng(0), set()
    while len(names) < entries:
        first, second = (words[index].text for index in rng.integers(len(words), size=2))
        names.add(first[:4] + second[-4:])
    lexicon, pruner = Lexicon(sorted(names)), method.word_pruner
    pictures = [read_word(word.path) for word in words[:10]]
    start = time.process_time()
    for picture in pictures:
        pruner.prune(picture, lexicon)
    return (time.process_time() - start) / len(pictures)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--words", type=int, default=1000)
    parser.add_argument("--entries", type=int, default=100_000)
    options = parser.parse_args()
    print("published pen: ranks 1 to 5 [654, 58, 30, 16, 2] of 760")
    for method in map(Method, METHODS):
        for unseen_only, protocol in ((False, "one reference"), (True, "five samples")):
            ranks = pen_ranks(method, options.data, unseen_only)
            counts = np.bincount(ranks, minlength=6)[1:6].tolist()
            print(f"{method.name} pen, {protocol}: ranks 1 to 5 {counts} of {len(ranks)}")
        first, kept, removed = word_shares(method, options.data, options.words)
        print(f"{method.name} words: first {first:.3f}, kept {kept:.3f}, removed {removed:.3f}")
        few, many = (
            seconds_a_word(method, options.data, n) for n in (options.entries // 10, options.entries)
        )
        print(
            f"{method.name} words: {options.entries:,} entries take {many / few:.1f} times as long as a tenth"
        )


if __name__ == "__main__":
    main()
