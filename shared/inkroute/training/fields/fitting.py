"""Fitting a `Ranker`: the likelihood that it chooses any candidate with the right value, or rightly none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from inkroute.facts.fields.model import Array, Ranker, log_odds

_HIDDEN, _MEMBERS, _BATCH = 12, 3, 48
_RATE, _DECAY, _DROPPED = 0.02, 0.25, 0.25
_LEAST_DOCUMENTS = 4
"""A feature of fewer documents is left out."""
_LEAST_SAFE, _MOST_SAFE = 0.7, 0.9


class Choice(NamedTuple):
    """The candidates of one document for one field. `right` says which are right, and last whether none is.

    The field `is_there` if the document has it, even though no candidate may have its value.
    """

    values: Sequence[str]
    features: Sequence[Sequence[str]]
    right: Array
    source: str
    group: str
    is_there: bool

    @property
    def is_exact(self) -> bool:
        """Whether it has one right answer. "Some kind of bill" says nothing of how often a type is right."""
        return (
            len({value for value, right in zip((*self.values, None), self.right, strict=True) if right}) == 1
        )


class Answer(NamedTuple):
    """The model's best candidate for a `choice`."""

    choice: Choice
    features: Sequence[str]
    probability: float
    right: bool


def fit(choices: Sequence[Choice], epochs: int, seed: int) -> Ranker:
    """The mean of several small networks, which is one wider network. It is not yet calibrated."""
    usable = [each for each in choices if each.values]
    counts = Counter(name for each in usable for name in set().union(*each.features))
    names = sorted(name for name, count in counts.items() if count >= _LEAST_DOCUMENTS)
    columns = {name: column for column, name in enumerate(names)}
    matrix = _matrix([own for each in usable for own in each.features], columns)
    members = [_member(usable, matrix, epochs, np.random.default_rng([seed, n])) for n in range(_MEMBERS)]
    direct = np.mean([weights[:, :1] for weights, _ in members], axis=0)
    weights = np.hstack([direct, *(weights[:, 1:] for weights, _ in members)]).astype(np.float16)
    output = np.concatenate([output for _, output in members]) / _MEMBERS
    return Ranker(np.array(names), weights, output, np.array([1.0, 0.0]), np.array(_MOST_SAFE))


def answer(ranker: Ranker, choice: Choice) -> Answer:
    for at, probability in ranker.ranked(choice.values, ranker.scores(choice.features))[:1]:
        return Answer(choice, choice.features[at], probability, bool(choice.right[at]))
    return Answer(choice, (), 0.0, False)


def calibrated(ranker: Ranker, unseen: Sequence[Answer], precision: float) -> Ranker:
    """Platt's scaling on answers about unseen senders, and the threshold for the sets' mean `precision`."""
    given = [each for each in unseen if each.probability > 0.02 and each.choice.is_exact]
    if len({each.right for each in given}) < 2:
        return ranker
    odds = np.array([[log_odds(each.probability)] for each in given])
    right = np.array([each.right for each in given])
    sources = np.array([each.choice.source for each in given])
    sizes = Counter(sources.tolist())
    # Generated papers are many, and would drown the real ones.
    weight = np.array([sizes[source] ** -0.5 for source in sources])
    platt = LogisticRegression(C=10).fit(odds, right, sample_weight=weight / weight.mean())
    scores = platt.predict_proba(odds)[:, 1]

    def precise(least: float) -> bool:
        kept = (right[(sources == source) & (scores >= least)] for source in sizes)
        return sum(each.mean() if len(each) else 1 for each in kept) >= precision * len(sizes)

    safe = next(filter(precise, np.arange(_LEAST_SAFE, _MOST_SAFE, 0.01)), _MOST_SAFE)
    return replace(
        ranker, calibration=np.array([platt.coef_[0, 0], platt.intercept_[0]]), safe=np.array(safe)
    )


def _matrix(features: Sequence[Sequence[str]], columns: dict[str, int]) -> sparse.csr_matrix:
    rows = [sorted({columns[name] for name in each if name in columns}) for each in features]
    ends, flat = np.cumsum([0, *map(len, rows)]), [column for row in rows for column in row]
    return sparse.csr_matrix((np.ones(len(flat), np.float32), flat, ends), (len(rows), len(columns)))


def _member(
    choices: Sequence[Choice], matrix: sparse.csr_matrix, epochs: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """AdamW. `matrix` has a row for each candidate. Features are dropped at random, as OCR drops them."""
    weights = rng.normal(0, 0.03, (matrix.shape[1], 1 + _HIDDEN)).astype(np.float32)
    output = rng.normal(0, 0.3, _HIDDEN).astype(np.float32)
    moments = [(np.zeros_like(each), np.zeros_like(each)) for each in (weights, output)]
    sizes = Counter(each.source for each in choices)
    chances = np.array([sizes[each.source] ** -0.5 for each in choices])
    rows_of = np.split(np.arange(matrix.shape[0]), np.cumsum([len(each.values) for each in choices]))
    steps = epochs * len(choices) // _BATCH + 1
    for step, batch in enumerate(rng.choice(len(choices), (steps, _BATCH), p=chances / chances.sum()), 1):
        rows = matrix[np.concatenate([rows_of[each] for each in batch])]
        rows.data = (rng.random(rows.nnz, np.float32) > _DROPPED) / np.float32(1 - _DROPPED)
        summed = rows @ weights
        hidden = np.maximum(summed[:, 1:], 0)
        error = _error([choices[each].right for each in batch], summed[:, 0] + hidden @ output)
        slopes = rows.T @ np.column_stack([error, np.outer(error, output) * (hidden > 0)]), error @ hidden
        rate = _RATE * (1 - step / (steps + 1))
        for values, slope, (mean, square) in zip((weights, output), slopes, moments, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            values -= rate * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-3) + _DECAY * values)
    return weights, output


def _error(rights: Sequence[Array], scores: Array) -> Array:
    """The loss's slope by each score."""
    lengths = [len(each) - 1 for each in rights]
    owner, right = np.repeat(np.arange(len(rights)), lengths), np.concatenate([each[:-1] for each in rights])
    odds = np.exp(np.clip(scores.astype(float), -40, 40))
    everything = np.bincount(owner, odds) + 1
    wanted = np.bincount(owner, odds * right) + [each[-1] for each in rights]
    return ((odds / everything[owner] - odds * right / wanted[owner]) / len(rights)).astype(np.float32)
