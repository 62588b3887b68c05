"""Reading the answer of a network that was trained by CTC (Graves et al. 2006)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats


class Path(NamedTuple):
    """For each letter: its class, its first step, its best odds, and the worst odds of a step around it."""

    classes: NDArray[np.intp]
    steps: NDArray[np.intp]
    best: Floats
    worst: Floats


def best_path(classes: NDArray[np.intp], odds: Floats) -> Path:
    """From the likeliest class at each step, and its odds. Class 0 is the blank."""
    starts = np.flatnonzero(np.diff(classes, prepend=-1))
    letters = np.flatnonzero(classes[starts])
    best = np.maximum.reduceat(odds, starts)
    # A doubtful blank may be a letter that was missed.
    blanks = np.where(classes[starts] == 0, np.minimum.reduceat(odds, starts), 1)
    blanks = np.concatenate([[1], blanks, [1]]).astype(np.float32)
    worst = np.minimum(blanks[letters], blanks[letters + 2])
    return Path(classes[starts[letters]], starts[letters], best[letters], worst)
