"""A page's ink at a fixed small size, on which all that is asked of a sheet can be measured cheaply."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.imaging import to_grey
from inkroute.values import Grey, Pixels

_AREA = 850 * 1100
"""A letter sheet at 100 dpi."""
_DIAGONAL_MM = 360
"""Between A4 and letter. Files often state no resolution, or a wrong one."""
_PAPER_CELL = 16
_DEEPEST_SHADOW = 0.6
_FAINTEST_INK = 0.2
"""As a share of the paper's brightness. Print that shows through from the other side is fainter."""


@dataclass(frozen=True, eq=False)
class Ink:
    """`mask` is 1 for ink. `blobs` are as `blobs_of` gives them.

    `grey` is the page with its paper made white, and `paper` is how bright that was, from 0 to 255.
    `mm` is the pixels to a millimetre, if the page is an ordinary sheet.
    """

    grey: Grey
    mask: NDArray[np.uint8]
    blobs: NDArray[np.int32]
    paper: int
    mm: float


def find_ink(pixels: Pixels) -> Ink:
    small = shrunk(to_grey(pixels), _AREA)
    height, width = small.shape
    cells = (width // _PAPER_CELL + 1, height // _PAPER_CELL + 1)
    nearby = cv2.morphologyEx(cv2.resize(small, cells), cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
    paper = int(np.percentile(nearby, 80))
    if nearby.min() < 255:
        nearby = np.maximum(cv2.blur(nearby, (3, 3)), np.uint8(max(paper * _DEEPEST_SHADOW, 1)))
        small = cv2.divide(small, cv2.resize(nearby, (width, height)), scale=255)
    mask = cv2.threshold(small, 255 * (1 - _FAINTEST_INK), 1, cv2.THRESH_BINARY_INV)[1]
    return Ink(small, mask, blobs_of(mask), paper, math.hypot(height, width) / _DIAGONAL_MM)


def blobs_of(mask: NDArray[np.uint8]) -> NDArray[np.int32]:
    """A row of x, y, width, height and area for each connected component."""
    # Short labels take half the time, and there are never more labels than runs of ink.
    runs = np.count_nonzero(mask[:, 1:] > mask[:, :-1]) + len(mask)
    labels = cv2.CV_16U if runs < np.iinfo(np.uint16).max else cv2.CV_32S
    return cv2.connectedComponentsWithStats(mask, ltype=labels)[2][1:]


def shrunk(grey: Grey, area: int) -> Grey:
    """The page with at most `area` pixels."""
    scale = math.sqrt(area / grey.size)
    if scale >= 1:
        return grey
    size = (max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1))
    # Exact halving is many times faster than any other ratio by area.
    while grey.shape[1] >= 1.9 * size[0] and grey.shape[0] >= 1.9 * size[1]:
        even = grey[: grey.shape[0] & ~1, : grey.shape[1] & ~1]
        grey = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(grey, size, interpolation=cv2.INTER_LINEAR)
