"""Cutting the blank margins and gaps out of a view, so that the network spends no time on them."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.imaging import cell_sums, to_grey
from inkroute.detection.learned.view import SIDES_DIVIDE_BY, STRIDE
from inkroute.values import Floats, Mask, Pixels

_BLANK = 249  # a cell with a lower mean holds ink
# In cells.
_SCANNER_EDGE = 2  # shadows here do not count as ink
_PAPER_KEPT = 2  # on each side of any ink


@dataclass(frozen=True, eq=False)
class Packing:
    """The `rows` and `columns` of a view that were kept."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]

    def unpacked(self, edges: Floats) -> Floats:
        """x0, y0, x1, y1 in the packed view, as they lie in the whole one."""
        places = []
        for edge, kept in zip(edges.tolist(), (self.columns, self.rows) * 2, strict=True):
            index = min(max(int(edge), 0), len(kept) - 1)
            places.append(kept[index] + edge - index)
        return np.array(places, np.float32)


def pack(view: Pixels) -> tuple[Pixels, Packing]:
    """The view with each wide band of blank rows or columns narrowed."""
    height, width = view.shape[:2]
    grey = cv2.copyMakeBorder(to_grey(view), 0, -height % STRIDE, 0, -width % STRIDE, cv2.BORDER_REPLICATE)
    inked = cell_sums(grey, STRIDE) < (_BLANK - 0.5) * STRIDE**2
    inner = np.zeros_like(inked)
    inner[_SCANNER_EDGE:-_SCANNER_EDGE, _SCANNER_EDGE:-_SCANNER_EDGE] = True
    inked &= inner
    rows, columns = _kept(inked, height), _kept(inked.T, width)
    # Whole runs of columns are copied many times faster than single ones.
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    return np.hstack([view[rows, run[0] : run[-1] + 1] for run in runs]), Packing(rows, columns)


def _kept(inked: Mask, length: int) -> NDArray[np.intp]:
    """The pixels of the rows nearest to ink. Where the network would pad, real paper is kept instead."""
    cells = np.arange(len(inked))
    distance = np.abs(cells[:, None] - np.flatnonzero(inked.any(axis=1))).min(axis=1, initial=len(inked))
    step = SIDES_DIVIDE_BY // STRIDE
    count = max(-(-int(np.count_nonzero(distance <= _PAPER_KEPT)) // step), 1) * step
    nearest = np.sort(np.argsort(distance, kind="stable")[:count])
    pixels = (nearest[:, None] * STRIDE + np.arange(STRIDE)).ravel()
    return pixels[pixels < length]
