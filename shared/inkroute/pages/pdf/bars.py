"""How fine the barcodes are that a PDF page draws."""

import ctypes
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from inkroute.pages.pdf.objects import Rectangle, bounds_of

_LEAST_BARS = 15
_SEGMENTS_A_BAR, _MOST_SEGMENTS = 5, 400
_WIDEST, _SHORTEST, _FARTHEST = 8.0, 8.0, 6.0
"""In points: a bar, with the slack of a stroke's bounds; and the next bar of a fine code."""
_FINEST = 0.25
"""Points. Anything finer is hatching."""
_TOUCHING = 0.01
_PIXELS_A_MODULE = 2.3
"""Measured: below this, codes are lost, most of all where pdfium snaps each bar to whole pixels."""
_FINEST_SCALE = 400 / 72


class Bars:
    """Collects the thin strokes of a page by the two lines that they stand between."""

    def __init__(self) -> None:
        self._rows: defaultdict[tuple[bool, int, int], set[tuple[float, float]]] = defaultdict(set)

    def add(self, path: Any, outer: pdfium.PdfMatrix) -> None:
        for left, bottom, right, top in _pieces(path, outer):
            width, height = right - left, top - bottom
            if width < _WIDEST and height >= _SHORTEST:
                self._rows[True, round(bottom / 8), round(top / 8)].add(_span(path, left, right))
            elif height < _WIDEST and width >= _SHORTEST:
                self._rows[False, round(left / 8), round(right / 8)].add(_span(path, bottom, top))

    def scale(self) -> float:
        """The pixels a point that the finest code needs; 0 if there is none."""
        needed = [0.0]
        for bars in (each for each in self._rows.values() if len(each) >= _LEAST_BARS):
            steps = np.diff(_middles(bars))
            close = steps[(steps >= 2 * _FINEST) & (steps <= _FARTHEST)]
            # The nearest bars are two modules apart. Shading has only one spacing.
            if len(close) >= _LEAST_BARS - 1 and close.max() > 1.2 * close.min():
                needed.append(_PIXELS_A_MODULE / (close.min() / 2))
        return min(max(needed), _FINEST_SCALE)


def _span(path: Any, start: float, end: float) -> tuple[float, float]:
    """A stroke's bounds are wider than its ink, so only their middle is known."""
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, stroke)
    return ((start + end) / 2,) * 2 if stroke.value else (start, end)


def _middles(bars: set[tuple[float, float]]) -> list[float]:
    """Some programs draw a wide bar as several narrow ones."""
    joined: list[list[float]] = []
    for start, end in sorted(bars):
        if joined and abs(start - joined[-1][1]) < _TOUCHING:
            joined[-1][1] = end
        else:
            joined.append([start, end])
    return sorted((start + end) / 2 for start, end in joined)


def _pieces(path: Any, outer: pdfium.PdfMatrix) -> Iterator[Rectangle]:
    """The bounds of a path that may be one bar, or of the parts of one that may be a whole code."""
    count = raw.FPDFPath_CountSegments(path)
    if count <= _SEGMENTS_A_BAR:
        yield outer.on_rect(*bounds_of(path))
    elif count >= 2 * _LEAST_BARS:
        own, x, y = raw.FS_MATRIX(), ctypes.c_float(), ctypes.c_float()
        raw.FPDFPageObj_GetMatrix(path, own)
        matrix, points = pdfium.PdfMatrix.from_raw(own).multiply(outer), list[tuple[float, float]]()
        for number in range(min(count, _MOST_SEGMENTS)):
            segment = raw.FPDFPath_GetPathSegment(path, number)
            if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO and points:
                xs, ys = zip(*points, strict=True)
                yield min(xs), min(ys), max(xs), max(ys)
                points = []
            if len(points) == _SEGMENTS_A_BAR:
                return
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            points.append(matrix.on_point(x.value, y.value))
