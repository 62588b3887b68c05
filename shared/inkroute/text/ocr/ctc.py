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
    starts = np.concatenate([[True], classes[1:] != classes[:-1]]).nonzero()[0]
    runs = classes[starts]
    letters = runs.nonzero()[0]
    # A doubtful blank may be a letter that was missed.
    blanks = np.ones(len(runs) + 2, np.float32)
    blanks[1:-1] = np.minimum.reduceat(odds, starts)
    blanks[letters + 1] = 1
    worst = np.minimum(blanks[letters], blanks[letters + 2])
    return Path(runs[letters], starts[letters], np.maximum.reduceat(odds, starts)[letters], worst)
