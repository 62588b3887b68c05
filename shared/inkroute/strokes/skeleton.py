"""Thinning ink to a skeleton and cutting it into strokes at the junctions."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Mask

Labels = NDArray[np.int32]
"""(height, width); 0 is paper, and the pixels of each stroke share a number from 1."""

# A pixel's eight neighbours as one byte: bit 0 is east, and the bits go round anticlockwise.
_NEIGHBOUR_BITS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)
_NEIGHBOURS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little").astype(bool)
_MOST_PASSES = 24


def _survivors(ring: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """For each of the 256 neighbourhoods, whether one half-pass of thinning keeps the pixel."""
    sides, corners = ring[:, 0::2], ring[:, 1::2]
    next_sides = np.roll(sides, -1, axis=1)
    simple = (~sides & (corners | next_sides)).sum(axis=1) == 1
    bulk = np.minimum((sides | corners).sum(axis=1), (corners | next_sides).sum(axis=1))
    sheltered = (ring[:, 1] | ring[:, 2] | ~ring[:, 7]) & ring[:, 0]
    return (~(simple & (bulk >= 2) & (bulk <= 3) & ~sheltered)).astype(np.uint8)


_HALF_PASSES = (_survivors(_NEIGHBOURS), _survivors(np.roll(_NEIGHBOURS, 4, axis=1)))
_IS_JUNCTION = (_NEIGHBOURS.sum(axis=1) >= 3).astype(np.uint8)


def _look_up(lines: NDArray[np.uint8], table: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return lines & cv2.LUT(cv2.filter2D(lines, -1, _NEIGHBOUR_BITS, borderType=cv2.BORDER_CONSTANT), table)


def thin(ink: Mask) -> Mask:
    """The 8-connected skeleton, one pixel wide. The core of a blot over 48 pixels wide is left.

    Mandal, Roy and Pal use the rules of Ahmed and Ward (2002); these are Guo and Hall's (1989), which
    also keep connectivity and line ends. They run as table look-ups, several times quicker than
    scikit-image, whose import alone would slow the start of the default method.
    """
    lines = ink.astype(np.uint8)
    for _ in range(_MOST_PASSES):
        before = cv2.countNonZero(lines)
        for table in _HALF_PASSES:
            lines = _look_up(lines, table)
        if cv2.countNonZero(lines) == before:
            break
    return lines.view(bool)


def junctions(skeleton: Mask) -> Mask:
    """The skeleton's pixels with three neighbours or more."""
    return _look_up(skeleton.astype(np.uint8), _IS_JUNCTION).view(bool)


def cut_strokes(ink: Mask, skeleton: Mask) -> Labels:
    """Cut the skeleton at its junctions, and give each pixel of ink to the nearest branch."""
    branches = skeleton & ~junctions(skeleton)
    if not branches.any():
        return ink.astype(np.int32)
    _, nearest = cv2.distanceTransformWithLabels((~branches).view(np.uint8), cv2.DIST_L2, 3)
    return nearest * ink
