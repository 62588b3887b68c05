"""The four reference lines of a word (Palla, Lei and Govindaraju, section 3.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkroute.pruning.words.runs import Runs

Array = NDArray[np.float64]

_NEAR = 0.6
"""The paper's "small distance" from the first baseline, in standard deviations of the ink's height."""
_LEVELLING = 4.0
_LOWEST_HALF_LINE = 0.5
_HALF_LINE_RANK = 35


@dataclass(frozen=True)
class ReferenceLines:
    """The baseline is `row = base + slope * column`. The others are parallel, at these heights above it."""

    slope: float
    base: float
    half: float
    ascender: float
    descender: float

    def heights(self, runs: Runs) -> Array:
        return self.base + self.slope * runs.middle - runs.row


def reference_lines(runs: Runs) -> ReferenceLines:
    """A regression through the minima below the centre of mass, then another through those near the first.

    Departures: the first line is moved to the median minimum, and both slopes are drawn towards
    level, since a short word has so few minima that one descender would tilt its baseline.
    """
    lengths = runs.stop - runs.start
    centre = np.average(runs.row, weights=lengths)
    spread = float(np.average((runs.row - centre) ** 2, weights=lengths)) ** 0.5
    minima = (runs.below == 0) & (runs.row >= centre)
    x, y = runs.middle[minima], runs.row[minima].astype(float)
    slope, _ = _regression(x, y, _LEVELLING * spread)
    level = y - slope * x
    near = np.abs(level - np.percentile(level, 50, method="lower")) <= _NEAR * spread
    slope, base = _regression(x[near], y[near], _LEVELLING * spread)
    heights = base + slope * runs.middle - runs.row
    middle = np.average(heights, weights=lengths)
    maxima = heights[(runs.above == 0) & (heights >= max(middle, _LOWEST_HALF_LINE * spread))]
    half = float(np.percentile(maxima, _HALF_LINE_RANK)) if len(maxima) else max(spread, 1.0)
    return ReferenceLines(slope, base, half, max(float(heights.max()), half), min(float(heights.min()), 0))


def _regression(x: Array, y: Array, stiffness: float) -> tuple[float, float]:
    """Slope and intercept by least squares, as if level points lay `stiffness` pixels to either side."""
    across = x - x.mean()
    slope = float(across @ y / (across @ across + 2 * stiffness**2 + 1e-9))
    return slope, float(y.mean() - slope * x.mean())
