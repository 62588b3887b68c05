"""The background blobs of a signature: its loops and water reservoirs (Chandra, section 3.2.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.recognition.paper.zernike import MOMENTS, zernike_magnitudes
from inkroute.values import Floats, Mask

SIDES = ("top", "right", "bottom", "left")
"""In the order of the anticlockwise quarter turns that bring each to the top."""
_FAINTEST_INK = 48
_LEAST_AREA = 10
"""Pixels of a standard figure; anything smaller is the raggedness of a stroke."""


class Blobs(NamedTuple):
    """A row a blob: x, y (n, 2); Zernike magnitudes (n, 25); and the index in SIDES, or 4 for a loop (n,)."""

    centres: Floats
    moments: Floats
    origins: NDArray[np.intp]


def loops(component: Mask) -> Mask:
    """The paper that the ink encloses."""
    canvas = cv2.copyMakeBorder(component.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    cv2.floodFill(canvas, None, (0, 0), 1)
    return canvas[1:-1, 1:-1] == 0


def reservoirs(component: Mask, side: str) -> Mask:
    """Where water stays when it is poured from `side` on one connected component (Pal et al. 2010).

    It falls straight onto the first ink of each column, and rises to the lower of the highest
    points to either side.
    """
    turns = SIDES.index(side)
    turned = np.rot90(component, turns)
    ground = np.where(turned.any(axis=0), turned.argmax(axis=0), len(turned))
    level = np.maximum(np.minimum.accumulate(ground), np.minimum.accumulate(ground[::-1])[::-1])
    depth = np.arange(len(turned))[:, None]
    return np.ascontiguousarray(np.rot90((depth >= level) & (depth < ground), -turns))


def background_blobs(figure: NDArray[np.uint8]) -> Blobs:
    """The loops and the four kinds of reservoir of every connected component of a standard figure."""
    centres, moments, origins = [], [], []
    for component, corner, _ in _pieces(figure >= _FAINTEST_INK, connectivity=8):
        hollows = [*(reservoirs(component, side) for side in SIDES), loops(component)]
        for origin, hollow in enumerate(hollows):
            for blob, _, centre in _pieces(hollow, connectivity=4):
                centres.append(corner + centre)
                moments.append(zernike_magnitudes(blob))
                origins.append(origin)
    return Blobs(
        np.array(centres, np.float32).reshape(-1, 2),
        np.array(moments, np.float32).reshape(-1, MOMENTS),
        np.array(origins, np.intp),
    )


def _pieces(mask: Mask, connectivity: int) -> Iterator[tuple[Mask, NDArray[np.int32], Floats]]:
    """Each connected piece cut to its box, with the box's corner and the piece's centre in `mask`."""
    if np.count_nonzero(mask) < _LEAST_AREA:
        return
    count, labels, stats, centres = cv2.connectedComponentsWithStats(
        mask.view(np.uint8), connectivity=connectivity
    )
    for label in range(1, count):
        x, y, width, height, area = stats[label]
        if area >= _LEAST_AREA:
            yield labels[y : y + height, x : x + width] == label, stats[label, :2], centres[label]
