"""The fitted model: for the type and each field, a small network that scores candidates by features."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inkroute.models import Packed

FILE = "fields.npz"
Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Ranker(Packed):
    """A feature is a row of `weights`. Column 0 adds to the score itself, and the others feed a hidden layer.

    The candidates share a probability with "none of them", whose score is 0. `calibration` is the slope and
    the offset of the log-odds that a value is right. From `safe` up it is given.
    """

    names: Array
    weights: Array
    output: Array
    calibration: Array
    safe: Array

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names.tolist())}

    def scores(self, candidates: Sequence[Sequence[str]]) -> Array:
        """Features that it was not fitted on are ignored."""
        rows = self._rows
        chosen = (sorted({rows[name] for name in each if name in rows}) for each in candidates)
        summed = np.array([self.weights[each].sum(axis=0, dtype=np.float32) for each in chosen])
        summed = summed.reshape(-1, self.weights.shape[1])
        return summed[:, 0] + np.maximum(summed[:, 1:], 0) @ self.output

    def ranked(self, values: Sequence[str], scores: Array) -> list[tuple[int, float]]:
        """For each value, the likeliest first: its best candidate, and the probability that it is right."""
        top = scores.max(initial=0)
        odds = np.exp(scores.astype(float) - top)
        shares: defaultdict[str, float] = defaultdict(float)
        best: dict[str, int] = {}
        for at in np.argsort(-scores, kind="stable").tolist():
            shares[values[at]] += odds[at] / (odds.sum() + np.exp(-top))
            best.setdefault(values[at], at)
        order = sorted(shares, key=shares.__getitem__, reverse=True)
        return [(best[each], self.calibrate(shares[each])) for each in order]

    def calibrate(self, share: float) -> float:
        slope, offset = self.calibration
        return float(1 / (1 + np.exp(-slope * log_odds(share) - offset)))


def log_odds(probability: float) -> float:
    bounded = min(max(probability, 1e-6), 1 - 1e-6)
    return float(np.log(bounded / (1 - bounded)))
