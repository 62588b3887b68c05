"""From the scores of samples to a name, a doubt or a stranger."""

from collections.abc import Sequence

import numpy as np

from inkroute.pruning.gallery import Sample
from inkroute.values import Candidate, Floats, Naming

_LISTED = 5
_DOUBT = 0.5
"""The share of the accepting score from which a mark is no longer plainly a stranger's."""


def verdict(samples: Sequence[Sample], scores: Floats, accept: float) -> Naming:
    """A sender scores as its best sample. The best is a match only if it also leads clearly."""
    if not samples:
        return Naming()
    order = np.argsort(-scores, kind="stable")
    senders: dict[str, float] = {}
    for row in order:
        senders.setdefault(samples[row].name, float(scores[row]))
    best, *rest = (Candidate(name, score) for name, score in list(senders.items())[:_LISTED])
    safe = best.score >= accept and not (rest and _rivals(rest[0].score, best.score))
    doubtful = not safe and best.score >= _DOUBT * accept
    return Naming(best if safe else None, (best, *rest), doubtful, samples[order[0]].id)


def _rivals(second: float, first: float) -> bool:
    """Whether the odds of the first are less than three times those of the second."""
    return first * (1 - second) <= 3 * second * (1 - first)
