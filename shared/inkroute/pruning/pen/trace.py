"""The path of a pen."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inkroute.errors import InputError

_FEWEST_POINTS = 8
_THINNEST = 0.02
"""Spread across the main direction, as a share of that along it, below which a path is a line."""
_LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class Trace:
    """(points, 2) positions in order of writing, each axis scaled to run from 0 to 1 (Palla et al., 2.2)."""

    points: NDArray[np.float64]

    @classmethod
    def of(cls, positions: ArrayLike, name: str = "The trace") -> "Trace":
        """Normalise x, y pairs in any unit. A dot or a straight line fits any writer, so is refused."""
        points = np.asarray(positions, float).reshape(-1, 2)
        if not (np.abs(points) < _LARGEST).all():
            raise InputError(
                "bad_trace", f"{name} has a position that is not a finite number. Export it again."
            )
        distinct = len(np.unique(points, axis=0))
        if distinct < _FEWEST_POINTS:
            raise _too_plain(name, f"has only {distinct} distinct point{'s' * (distinct != 1)}")
        across, along = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[::-1]
        if across <= _THINNEST * along:
            raise _too_plain(name, "is a straight line")
        return cls((points - points.min(axis=0)) / np.ptp(points, axis=0))


def _too_plain(name: str, cause: str) -> InputError:
    return InputError(
        "no_writing", f"{name} {cause}, which tells no writer from another. Ask for a full signature."
    )
