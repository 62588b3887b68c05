"""The text layer of a PDF page: typed text, or what a scanner's OCR laid over the picture."""

import ctypes
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from inkroute.common.strings import printable
from inkroute.pages.pdf.objects import Rectangle, bounds_of, in_pixels
from inkroute.pages.pdf.pictures import objects_of
from inkroute.values import Box, LayerLine

_MOST_CHARACTERS = 100_000
_COLUMN_GAP = 1.5
"""A gap of this many line heights ends a line, as it does for the OCR."""
_LINE_END_HYPHENS = {0x02: "-", 0xFFFE: "-"}
_WORD = re.compile(r"[^\s\x02\ufffe]+[\x02\ufffe]?")
_FILLED = (raw.FPDF_TEXTRENDERMODE_FILL, raw.FPDF_TEXTRENDERMODE_FILL_STROKE)
_LEAST_DARKNESS = 0.25


def text_lines(page: pdfium.PdfPage, frame: Box) -> tuple[LayerLine, ...]:
    """The lines in the file's order, boxed on a rendering of this size. Text off the page is left out."""
    lines, drawn = [], _drawn_text(page)
    with closing(page.get_textpage()) as layer:
        for text, place, items in _lines(layer):
            box = in_pixels(place, page, frame)
            if box.width > 0 and box.height > 0:
                fonts = frozenset(drawn[item] for item in items) if items <= drawn.keys() else frozenset()
                lines.append(LayerLine(printable(text), box, fonts))
    return tuple(lines)


def _drawn_text(page: pdfium.PdfPage) -> dict[int, int]:
    """The font of each text object that shows: it is filled with a dark ink, and no picture lies over it."""
    fonts: dict[int, int] = {}
    pictures: list[Rectangle] = []
    for item, outer in objects_of(page):
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            pictures.append(outer.on_rect(*bounds_of(item)))
        elif kind == raw.FPDF_PAGEOBJ_TEXT and _is_inked(item):
            place = outer.on_rect(*bounds_of(item)) if pictures else (0, 0, 0, 0)
            if not any(max(_gaps(place, picture)) < 0 for picture in pictures):
                fonts[_address(item)] = _address(raw.FPDFTextObj_GetFont(item))
    return fonts


def _is_inked(item: Any) -> bool:
    if raw.FPDFTextObj_GetTextRenderMode(item) not in _FILLED:
        return False
    red, green, blue, alpha = colour = [ctypes.c_uint() for _ in range(4)]
    raw.FPDFPageObj_GetFillColor(item, *colour)
    brightness = 0.3 * red.value + 0.59 * green.value + 0.11 * blue.value
    return (255 - brightness) * alpha.value >= _LEAST_DARKNESS * 255**2


def _address(handle: Any) -> int:
    return ctypes.addressof(handle.contents) if handle else 0


def _lines(layer: pdfium.PdfTextPage) -> Iterator[tuple[str, Rectangle, set[int]]]:
    """Each line's text and place, and the objects that its words belong to."""
    text, items = "", set[int]()
    line = last = (0.0, 0.0, 0.0, 0.0)
    for word, start, end, item, along in _words(layer):
        if text and _continues(last, start, along):
            text += word.lstrip(" ") if _touches(last, start, along) else word
            line = _around(line, _around(start, end))
        else:
            if text:
                yield _paired(text), line, items
            text, line, items = word.lstrip(" "), _around(start, end), set()
        items.add(item)
        last = end
    if text:
        yield _paired(text), line, items


def _words(layer: pdfium.PdfTextPage) -> Iterator[tuple[str, Rectangle, Rectangle, int, int]]:
    """Each word, after its space if it has one; the places of its ends, its object, and its axis.

    A word that several objects draw comes in pieces. Only its ends are measured, which is quicker.
    """
    handle, found = layer.raw, raw.FS_RECTF()

    def place(index: int) -> Rectangle:
        raw.FPDFText_GetLooseCharBox(handle, index, found)
        return found.left, found.bottom, found.right, found.top

    def item(index: int) -> int:
        return _address(raw.FPDFText_GetTextObject(handle, index))

    codes = [raw.FPDFText_GetUnicode(handle, n) for n in range(min(layer.count_chars(), _MOST_CHARACTERS))]
    text = "".join(chr(code if 0 < code < 0x110000 else 0xFFFD) for code in codes)
    for word in _WORD.finditer(text):
        first, end = word.span()
        along = round(raw.FPDFText_GetCharAngle(handle, first) / 1.5708) % 2
        own = item(first)
        pieces = (
            [(first, end, own)] if own == item(end - 1) else [(n, n + 1, item(n)) for n in range(first, end)]
        )
        for start, stop, own in pieces:
            space = " " if text[start - 1 : start].isspace() else ""
            piece = text[start:stop].translate(_LINE_END_HYPHENS)
            yield space + piece, place(start), place(stop - 1), own, along


def _around(a: Rectangle, b: Rectangle) -> Rectangle:
    return min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])


def _gaps(a: Rectangle, b: Rectangle) -> tuple[float, float]:
    """Across and up; negative where they overlap."""
    return max(a[0], b[0]) - min(a[2], b[2]), max(a[1], b[1]) - min(a[3], b[3])


def _continues(last: Rectangle, box: Rectangle, along: int) -> bool:
    """Whether a character stands beside the last, in text that runs `along` an axis."""
    gaps, across = _gaps(last, box), 1 - along
    heights = last[across + 2] - last[across], box[across + 2] - box[across]
    return -gaps[across] >= 0.5 * min(heights) and gaps[along] <= _COLUMN_GAP * max(heights)


def _touches(last: Rectangle, box: Rectangle, along: int) -> bool:
    """A space that takes no room is not in the print. Ligatures are often followed by one."""
    return abs(_gaps(last, box)[along]) < 0.02 * (box[3 - along] - box[1 - along])


def _paired(text: str) -> str:
    """pdfium gives a character past U+FFFF as two halves."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
