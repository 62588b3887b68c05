"""The arithmetic that the measures share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def share(part: float, whole: float) -> float | None:
    """None where there was nothing to measure, which is neither a success nor a failure."""
    return round(part / whole, 4) if whole else None


def precisions(hits: Sequence[bool]) -> NDArray[np.float64]:
    """The precision of each first n of a ranking."""
    return np.cumsum(hits) / np.arange(1, len(hits) + 1)


def average_precision(hits: Sequence[bool], wanted: int, interpolated: bool = False) -> float:
    """The mean, over all `wanted` items, of the precision at their rank; 0 for those never ranked.

    Interpolated, as in PASCAL VOC, a rank has the best precision of any rank from there on.
    """
    at_rank = precisions(hits)
    if interpolated:
        at_rank = np.flip(np.maximum.accumulate(np.flip(at_rank)))
    return float(at_rank[np.array(hits, bool)].sum() / wanted)
