"""Barcodes and QR codes."""

import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np
import zxingcpp

from inkroute.common.strings import storable
from inkroute.text.survey import scaled
from inkroute.values import Barcode, Box, Grey, TextLine

_CELLS = 250_000
"""The page is searched in this many cells. On A4, one is half a millimetre wide."""
_LEAST_CELLS, _QUIET_CELLS = 5, 12
_LEAST_DARKNESS = 24
_SMALLEST_TO_SHRINK = 200
_SURE = 0.9
_PLAIN_CODE_39 = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.Code39Std)
_BARS = set("Iil1|![]/\\ ")


def read_barcodes(grey: Grey, lines: Sequence[TextLine] = ()) -> tuple[Barcode, ...]:
    """Every code on a page, at any quarter turn, from the top down. `lines` are known to be print."""
    found: list[Barcode] = []
    for area in _unexplained(grey, lines):
        for code in _decoded(grey, area):
            if not any(other.text == code.text and other.box.overlap(code.box) for other in found):
                found.append(code)
    return tuple(sorted(found, key=lambda code: (code.box.y0, code.box.x0)))


def _decoded(grey: Grey, area: Box) -> Iterator[Barcode]:
    """A worn code is often legible only when small. zxing shrinks a picture, but not below 500 pixels."""
    for shrunk in (1, 2, 3):
        picture = scaled(area.cut(grey), 1 / shrunk)
        binarizer = zxingcpp.Binarizer.GlobalHistogram if shrunk == 2 else zxingcpp.Binarizer.LocalAverage
        codes = zxingcpp.read_barcodes(picture, binarizer=binarizer)
        for code in codes:
            at = code.position
            corners = (at.top_left, at.top_right, at.bottom_right, at.bottom_left)
            xs, ys = zip(*((area.x0 + shrunk * c.x, area.y0 + shrunk * c.y) for c in corners), strict=True)
            box = Box(min(xs), min(ys), max(xs) + 1, max(ys) + 1).clipped(Box.of(grey))
            yield Barcode(*_as_printed(code, picture, binarizer), box)
        if codes or min(picture.shape) < _SMALLEST_TO_SHRINK:
            return


def _as_printed(code: zxingcpp.Barcode, picture: Grey, binarizer: zxingcpp.Binarizer) -> tuple[str, str]:
    """The text and the format. zxing widens UPC to 13 digits, and takes any `/K` in Code 39 for an escape."""
    text, form = storable(code.text), code.format.name
    if form == "UPCE":
        return code.extra.get(form, text) if isinstance(code.extra, dict) else text, form
    if form in ("EAN13", "UPCA") and len(text) == 13 and text.startswith("0"):
        return text[1:], "UPCA"
    # Nothing in a code says that it uses the extended set, whose use is to write small letters.
    if form == "Code39Ext" and sum(map(str.islower, text)) < 2:
        for plain in zxingcpp.read_barcodes(picture, _PLAIN_CODE_39, binarizer=binarizer):
            if str(plain.position) == str(code.position):
                return plain.text, "Code39"
    return text, form


def _unexplained(grey: Grey, lines: Sequence[TextLine]) -> Iterator[Box]:
    """The areas around dense ink that is not print. Searching the whole page costs more than reading it."""
    small = scaled(grey, min(math.sqrt(_CELLS / grey.size), 1))
    darkness = cv2.subtract(np.full_like(small, np.percentile(small[::4, ::4], 80)), small)
    for line in lines:
        if line.score >= _SURE and not _BARS.issuperset(line.text):
            line.box.rescaled(grey.shape, small.shape).cut(darkness)[:] = 0
    dense = (cv2.blur(darkness, (3, 3)) > _LEAST_DARKNESS).view(np.uint8)
    # Closing joins the bars, and opening then drops the rules of a form.
    dense = cv2.morphologyEx(dense, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    dense = cv2.morphologyEx(dense, cv2.MORPH_OPEN, np.ones((_LEAST_CELLS + 1,) * 2, np.uint8))
    dense = cv2.dilate(dense, np.ones((2 * _QUIET_CELLS + 1,) * 2, np.uint8))
    outlines = cv2.findContours(dense, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    areas = [Box(x, y, x + width, y + height) for x, y, width, height in map(cv2.boundingRect, outlines)]
    if sum(area.area for area in areas) > 0.7 * small.size:
        areas = [Box.of(small)]
    return (area.rescaled(small.shape, grey.shape) for area in areas)
