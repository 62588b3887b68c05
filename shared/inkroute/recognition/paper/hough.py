"""The R-table and the Generalized Hough vote between two signatures (Chandra, section 3.2.2)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats

RTable = Mapping[int, Sequence[tuple[float, float]]]
"""For each codebook label, the distance and angle from its blobs to the signature's centre of gravity."""

_WINDOW = 10


def r_table(labels: NDArray[np.intp], centres: Floats, reference: Floats) -> RTable:
    """From the blobs' labels (n,) and x, y (n, 2), and the x, y of the signature's centre of gravity."""
    table = defaultdict(list)
    for label, (across, down) in zip(labels.tolist(), reference - centres, strict=True):
        table[label].append((float(np.hypot(across, down)), float(np.arctan2(down, across))))
    return dict(table)


def peak_votes(table: RTable, labels: NDArray[np.intp], centres: Floats, shape: tuple[int, ...]) -> int:
    """Let another signature's blobs vote for the centre of gravity: the most in any 10 x 10 window.

    `shape` is the height and width of the voters' picture; votes that fall outside it are lost.
    """
    votes = np.zeros(shape, np.float32)
    for label, (x, y) in zip(labels.tolist(), centres.tolist(), strict=True):
        for distance, angle in table.get(label, ()):
            row, column = round(y + distance * np.sin(angle)), round(x + distance * np.cos(angle))
            if 0 <= row < shape[0] and 0 <= column < shape[1]:
                votes[row, column] += 1
    windows = cv2.boxFilter(votes, -1, (_WINDOW, _WINDOW), normalize=False, borderType=cv2.BORDER_CONSTANT)
    return round(float(windows.max()))
