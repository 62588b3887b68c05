"""Stacks shuffled together from whole documents, and how well given odds would cut them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from inkroute.splitting.classifier import Array
from inkroute.splitting.features import Features, Leaf, gap_features
from inkroute.values import MarkedPage

FOLDS = 5
_SHUFFLES = 4
_SAME_DAY = 0.1
"""The labelled mail spans decades, and a real stack a few days. This share of its cuts gets equal dates."""


class Document(NamedTuple):
    """`sender` keeps a sender's documents in one fold of cross-validation."""

    sender: str
    pages: tuple[MarkedPage, ...]


@dataclass(frozen=True, eq=False)
class Gaps:
    """Each array has a row for each gap. A stack is an array of such rows' numbers, all of one source.

    A gap beside a page that is `nearly_empty` is never sure.
    """

    features: list[Features]
    cut: Array
    weight: Array
    source: Array
    fold: Array
    nearly_empty: Array
    stacks: list[Array]


class Result(NamedTuple):
    """The shares of documents that are `whole`, and also `sure`; and of sure parts that are `right`."""

    whole: float
    sure: float
    right: float


def shuffle_stacks(sources: Mapping[str, Sequence[Document]], rng: np.random.Generator) -> Gaps:
    """Several stacks of each fold of each source. In the first, a sender's documents lie together."""
    rows: list[tuple[Features, bool, float, str, int, bool]] = []
    stacks = []

    def add(before: Leaf, after: Leaf, cut: bool, source: str, fold: int) -> int:
        read = gap_features(before, after)
        if cut and read["other_date"] and rng.random() < _SAME_DAY:
            read |= {"same_date": 1.0, "other_date": 0.0}
        empty = before.is_nearly_empty or after.is_nearly_empty
        rows.append((read, cut, 1 / _SHUFFLES if cut else 1, source, fold, empty))
        return len(rows) - 1

    for source, documents in sources.items():
        senders = rng.permutation(sorted({document.sender for document in documents})).tolist()
        for fold in range(min(FOLDS, len(senders))):
            members = [each for sender in senders[fold::FOLDS] for each in documents if each.sender == sender]
            leaves = [[Leaf(page) for page in document.pages] for document in members]
            joins = [[add(*pair, False, source, fold) for pair in pairwise(pages)] for pages in leaves]
            for shuffle in range(_SHUFFLES):
                order = rng.permutation(len(leaves)).tolist() if shuffle else list(range(len(leaves)))
                stack = list(joins[order[0]])
                for first, second in pairwise(order):
                    stack += [add(leaves[first][-1], leaves[second][0], True, source, fold), *joins[second]]
                stacks += [np.array(stack)] if stack else []
    read, *columns = zip(*rows, strict=True)
    cut, weight, source_of, fold_of, empty = map(np.array, columns)
    return Gaps(list(read), cut, weight, source_of, fold_of, empty, stacks)


def measure(gaps: Gaps, odds: Array, sure_join: float, sure_cut: float, sources: Sequence[str]) -> Result:
    """Cut the stacks of these sources wherever the `odds` are above 0."""
    ends = len(odds)
    # One more gap, a sure and true cut, stands at the ends of each stack.
    stacks = [np.append(stack, ends) for stack in gaps.stacks if gaps.source[stack[0]] in sources]
    rows = np.concatenate([[ends], *stacks])
    columns = (odds, np.inf), (gaps.cut, True), (gaps.nearly_empty, False)
    odds, true, empty = (np.append(*pair)[rows] for pair in columns)
    cuts = np.flatnonzero(odds > 0)

    def parts_without(flaw: Array) -> Array:
        count = np.concatenate([[0], np.cumsum(flaw)])
        return np.asarray(count[cuts[1:] + 1] == count[cuts[:-1]])

    whole = parts_without((odds > 0) != true)
    sure = parts_without(empty | ((odds > sure_join) & (odds < sure_cut)))
    documents, both = np.count_nonzero(true) - 1, np.count_nonzero(whole & sure)
    return Result(whole.sum() / documents, both / documents, both / max(sure.sum(), 1))
