"""Fitting the levels' weights, and measuring them.

The fit is a conditional logit: each document chooses among the senders that it was compared with, and a
stranger. So levels that tend to agree together, such as a name and its domain, share their weight.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from inkroute.common.proportions import upper_bound
from inkroute.senders.compare.levels import AGAINST, FOR, Comparison
from inkroute.senders.index import SenderIndex
from inkroute.senders.model import PRIORS, Linkage, prior
from inkroute.training.identity.draws import Case

_LEVELS = (*FOR, *AGAINST, *PRIORS)
_ASCENDING = (
    ("name alike", "name misread", "name exact"),
    ("number near", "phone agrees"),
    ("short number agrees", "tax agrees"),
    ("other domain agrees", "domain agrees"),
    ("line agrees", "street agrees"),
    ("logo alike", "logo matched"),
    ("seal alike", "seal matched"),
    ("signer alike", "signer surname", "signer same", "signer exact"),
)
"""A closer agreement never weighs less, so it is fitted as a step up from the level before it."""
_WRONG, _BOLDEST, _STRICTEST = 0.003, 0.95, 0.99
_GROUPS, _SPREAD = (len(FOR), len(FOR) + len(AGAINST)), 2.0
"""A level that is rarely seen stays near the mean of those with its sign: within about this, in log odds."""


class Outcome(NamedTuple):
    """The likeliest sender of one case, with their probability and whether they are the right one."""

    case: Case
    name: str | None
    probability: float

    @property
    def right(self) -> bool:
        return self.name == self.case.document.sender

    @property
    def wrong(self) -> bool:
        return self.name is not None and not self.right and self.name not in self.case.kin


def fit(cases: Iterable[Case]) -> dict[str, float]:
    """The weight of each level."""
    columns = {level: place for place, level in enumerate(_LEVELS)}
    rows: list[list[tuple[str, float]]] = []
    starts, chosen, counts = [], [], []
    for case in cases:
        for rivals in _choices(case):
            starts.append(len(rows))
            counts.append(case.document.weight)
            chosen += [each.sender.name == case.document.sender for each in rivals]
            rows += [[(prior(each), 1.0), *((n.level, n.amount) for n in each.evidence)] for each in rivals]
    cells = [(amount, row, columns[level]) for row, own in enumerate(rows) for level, amount in own]
    amounts, *places = zip(*cells, strict=True)
    table = sparse.csr_array((amounts, tuple(places)), (len(rows), len(_LEVELS)))
    truth, sizes = np.array(chosen), np.diff([*starts, len(rows)])
    each_row = np.repeat(counts, sizes)

    adding = np.eye(len(_LEVELS))
    for lower, higher in (pair for levels in _ASCENDING for pair in pairwise(levels)):
        adding[columns[higher]] += adding[columns[lower]]

    def loss(steps: np.ndarray) -> tuple[float, np.ndarray]:
        weights = adding @ steps
        odds = table @ weights
        total = np.logaddexp(0, np.logaddexp.reduceat(odds, starts))
        error = np.exp(odds - np.repeat(total, sizes)) - truth
        apart = np.concatenate([own - own.mean() for own in np.split(weights, _GROUPS)])
        value = total @ counts - (each_row * truth) @ odds + apart @ apart / _SPREAD**2 / 2
        return value, adding.T @ (table.T @ (each_row * error) + apart / _SPREAD**2)

    bounds = [(0 if level in FOR else None, 0 if level in AGAINST else None) for level in _LEVELS]
    found = minimize(loss, np.zeros(len(_LEVELS)), jac=True, method="L-BFGS-B", bounds=bounds).x
    return dict(zip(_LEVELS, (adding @ found).tolist(), strict=True))


def _choices(case: Case) -> Iterator[list[Comparison]]:
    """Of several signatures, the sender wrote the one that speaks most for them."""
    own = (each for part in case.parts for each in part if each.sender.name == case.document.sender)
    best = max(own, key=lambda each: sum(n.amount for n in each.evidence if n.level in FOR), default=None)
    for part in case.parts:
        rivals = [n for n in part if n is best or n.sender.name not in (*case.kin, case.document.sender)]
        if rivals:
            yield rivals


def outcomes(cases: Iterable[Case], weights: Mapping[str, float]) -> list[Outcome]:
    linkage, found = Linkage(weights, 0), []
    for case in cases:
        scored = (
            (probability, each.sender.name)
            for part in case.parts
            for each, probability in zip(part, linkage.probabilities(part, 1), strict=True)
        )
        probability, name = max(scored, default=(0.0, None))
        found.append(Outcome(case, name, probability))
    return found


def least_probability(cases: Iterable[Case], weights: Mapping[str, float]) -> float:
    """The lowest threshold above which the model expects few enough of its deliveries to be wrong."""
    found = sorted(outcomes(cases, weights), key=lambda each: -each.probability)
    chances, counts = np.array([(each.probability, each.case.document.weight) for each in found]).T
    expected = np.cumsum((1 - chances) * counts) / np.cumsum(counts)
    return float(max(chances[expected <= _WRONG].min(initial=_STRICTEST), _BOLDEST))


class Tally(NamedTuple):
    """Counts of cases. Those that went to a sister firm are neither right nor wrong."""

    asked: int
    known: int
    right: int
    wrong: int
    documents: int
    wrong_documents: int

    @classmethod
    def of(cls, judged: Iterable[tuple[Sequence[Case], Linkage]]) -> "Tally":
        """Each case is decided as the product would, by the linkage that stands beside it."""
        found = []
        for cases, linkage in judged:
            index = SenderIndex(linkage=linkage)
            for case in cases:
                sender = index.attribute(case.parts).sender
                found.append(Outcome(case, sender.name if sender else None, 1))
        return cls(
            len(found),
            sum(each.case.known for each in found),
            sum(each.right for each in found),
            sum(each.wrong for each in found),
            len({each.case.document for each in found if each.name}),
            len({each.case.document for each in found if each.wrong}),
        )

    @property
    def bound(self) -> float:
        """The 95% upper limit of the share that is wrong. A document counts once, however often drawn."""
        wrong = self.documents * self.wrong / max(self.right + self.wrong, 1)
        return upper_bound(wrong, self.documents)

    def __str__(self) -> str:
        return (
            f"{self.right / max(self.known, 1):.1%} of {self.known} from known senders delivered; "
            f"{self.wrong} of {self.right + self.wrong} deliveries wrong, "
            f"on {self.wrong_documents} documents (at most {self.bound:.2%})"
        )
