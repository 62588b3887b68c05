"""Looking things up in a PDF's object tree, where any entry may be missing or of the wrong type."""

import ctypes
from typing import Any

import pikepdf
import pypdfium2 as pdfium
from pikepdf import Name
from pypdfium2 import raw

from inkroute.values import Box

Rectangle = tuple[float, float, float, float]
"""Left, bottom, right and top, in points."""

_MOST_ANCESTORS = 32


def entry(holder: object, key: pikepdf.Object) -> pikepdf.Object | None:
    return holder.get(key) if isinstance(holder, pikepdf.Dictionary) and isinstance(key, Name) else None


def array(holder: pikepdf.Object, key: Name) -> list[pikepdf.Object]:
    """A key's values, whether it has none, one or an array."""
    value = holder.get(key)
    return [] if value is None else list(value) if isinstance(value, pikepdf.Array) else [value]


def inherited(holder: object, key: Name) -> pikepdf.Object | None:
    """From a page or a form field, or from the nearest of its parents that has it."""
    for _ in range(_MOST_ANCESTORS):
        if (value := entry(holder, key)) is not None:
            return value
        if (holder := entry(holder, Name.Parent)) is None:
            break
    return None


def bounds_of(item: Any) -> Rectangle:
    """Of something that pdfium draws, within the page or form that holds it."""
    left, bottom, right, top = edges = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *edges)
    return left.value, bottom.value, right.value, top.value


def in_pixels(place: Rectangle, page: pdfium.PdfPage, frame: Box) -> Box:
    """A place on the page, on a rendering that fills this frame."""
    to_pixel = pdfium.PdfPosConv(page, (0, 0, frame.width, frame.height, 0)).to_bitmap
    xs, ys = zip(to_pixel(*place[:2]), to_pixel(*place[2:]), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys)).clipped(frame)
