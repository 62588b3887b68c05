"""From the scores of samples to a name, a doubt or a stranger."""

import statistics
from collections.abc import Sequence

import numpy as np

from inkroute.pruning.gallery import Sample
from inkroute.values import Candidate, Floats, MatchResult

USUAL_CROWD = 0.09
"""The crowd that scores are calibrated for. With it, odds of 9 name one stranger in 100 at most."""

_LISTED = 5
_CROWD_RANKS = np.arange(2, 7)
_LEAD = 3
_DOUBT = 0.5
"""The share of the accepting score from which a mark is no longer plainly a stranger's."""
_SURE = 8
"""Beyond this the odds grow only slowly, or float32 would round scores to 1 and hide their order."""


def verdict(
    samples: Sequence[Sample], scores: Floats, accept: float, usual_crowd: float = np.inf
) -> MatchResult:
    """A sender scores as its best sample. The best is a match only if it also leads clearly.

    Where the runners-up show a crowd larger than `usual_crowd`, all odds are divided by that factor.
    """
    if not samples:
        return MatchResult()
    order = np.argsort(-scores, kind="stable")
    senders: dict[str, float] = {}
    for row in order:
        senders.setdefault(samples[row].name, float(scores[row]))
    first, *others = senders.values()
    excess = max(crowd(others) / usual_crowd, 1)
    best, *rest = (Candidate(name, score / (score + (1 - score) * excess)) for name, score in senders.items())
    rivals = sum(_odds(score) for score in others if score >= _DOUBT * accept)
    safe = best.score >= accept and _odds(first) > _LEAD * rivals
    doubtful = not safe and (best.score >= _DOUBT * accept or first >= accept)
    return MatchResult(best if safe else None, (best, *rest)[:_LISTED], doubtful, samples[order[0]].id)


def crowd(runners_up: Sequence[float]) -> float:
    """The odds that a gallery's best stranger reaches by chance, from the scores of all but the best.

    Odds are inverse to the share of strangers that reach them, so the k-th best stranger has 1/k of these
    odds. They grow with the gallery, and for a mark that resembles everyone's. The median ignores a sender
    who is enrolled under two names.
    """
    odds = np.zeros(len(_CROWD_RANKS))
    odds[: len(runners_up)] = [_odds(score) for score in runners_up[: len(odds)]]
    return statistics.median((_CROWD_RANKS * odds).tolist())


def _odds(score: float) -> float:
    return score / max(1 - score, 1e-9)


def probability(log_odds: Floats) -> Floats:
    """The score for these log odds."""
    tempered = np.clip(log_odds, -60, _SURE) + np.log1p(np.maximum(log_odds - _SURE, 0))
    return (1 / (1 + np.exp(-tempered))).astype(np.float32)
