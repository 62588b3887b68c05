"""The histogram of gradients of logos and seals (Chandra, section 3.2.1)."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats

_CELLS, _CELL_SIDE, _BINS = 25, 4, 9
_SIDE = _CELLS * _CELL_SIDE
_BIN_DEGREES = 180 / _BINS
_CELL_ROW = np.arange(_SIDE) // _CELL_SIDE
_FIRST_BIN = (_CELL_ROW[:, None] * _CELLS + _CELL_ROW) * _BINS


def interpolated_votes(degrees: Floats) -> tuple[NDArray[np.intp], Floats]:
    """For directions from 0 to 180: the lower of the two bins that each votes for, and the upper's share.

    The bins are centred on 10, 30 ... 170 degrees. As in the thesis they do not wrap around:
    a direction outside the first or last centre gives that bin its whole vote.
    """
    position = np.clip(degrees / _BIN_DEGREES - 0.5, 0, _BINS - 1)
    lower = np.minimum(position.astype(np.intp), _BINS - 2)
    return lower, (position - lower).astype(np.float32)


def block_histograms(figure: NDArray[np.uint8]) -> Floats:
    """The unit vector (24 * 24 * 9,) of half-overlapping blocks, each of 2 x 2 of the 25 x 25 cells.

    Departures: the figure is resampled to 100 x 100, and the vector is square-rooted and
    normalised, so that one distance means the same for a faint mark as for a heavy one.
    """
    square = cv2.resize(figure, (_SIDE, _SIDE), interpolation=cv2.INTER_AREA).astype(np.float32)
    across, down = cv2.Sobel(square, -1, 1, 0), cv2.Sobel(square, -1, 0, 1)
    magnitude, degrees = cv2.cartToPolar(across, down, angleInDegrees=True)
    lower, share = interpolated_votes(degrees - np.float32(180) * (degrees >= 180))
    bins, size = (_FIRST_BIN + lower).ravel(), _CELLS * _CELLS * _BINS
    votes = np.bincount(bins, (magnitude * (1 - share)).ravel(), size)
    votes += np.bincount(bins + 1, (magnitude * share).ravel(), size)
    cells = votes.reshape(_CELLS, _CELLS, _BINS)
    blocks = cells[:-1, :-1] + cells[:-1, 1:] + cells[1:, :-1] + cells[1:, 1:]
    return np.sqrt(blocks.ravel() / max(blocks.sum(), 1e-6)).astype(np.float32)
