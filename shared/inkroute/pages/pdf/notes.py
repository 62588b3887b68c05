"""The words of a PDF page that pdfium does not draw: comments, and values that have no appearance."""

import ctypes
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from pikepdf import Name
from pypdfium2 import raw

from inkroute.common.strings import printable
from inkroute.pages.document import OWN_FONT
from inkroute.pages.pdf.objects import Rectangle, array, bounds_of, entry, in_pixels, inherited
from inkroute.values import Box, LayerLine, Pixels

COMMENTS, FIELDS = "PDF comments", "PDF form fields"
"""As they are listed among the unread."""

_NO_COMMENT = (Name.Link, Name.Popup, Name.FileAttachment, Name.Screen, Name.Watermark, Name.PrinterMark)
_REPEATS_THE_PAGE = "AutoCAD SHX Text"
_NOT_SHOWN, _PASSWORD, _COMB = 0x22, 0x2000, 0x1000000
_SIZES = (11, 10, 9, 8, 7, 6)
"""Points."""
_ADVANCE, _LEADING = 0.6, 1.2
"""In font sizes. Helvetica's capitals are a little wider, and the rest narrower."""
_LONGEST, _LONGEST_APPEARANCE = 10_000, 4096
_BLANK = 200


class Note(NamedTuple):
    """`place` is left, bottom, right and top in points. A comment has none: a viewer shows it in a window."""

    position: int
    text: str
    place: Rectangle | None = None
    is_field: bool = False
    is_comb: bool = False


def notes_on(page: pikepdf.Dictionary) -> Iterator[Note]:
    for position, note in enumerate(array(page, Name.Annots)):
        kind, flags = entry(note, Name.Subtype), entry(note, Name.F)
        if kind is None or kind in _NO_COMMENT or (isinstance(flags, int) and flags & _NOT_SHOWN):
            continue
        is_drawn = entry(entry(note, Name.AP), Name.N) is not None
        if kind == Name.Widget:
            options = inherited(note, Name.Ff)
            is_comb = isinstance(options, int) and bool(options & _COMB)
            value = _value(note) if is_comb or not is_drawn else ""
            if value and (place := _place(note)) and (not is_drawn or _shows(note, value)):
                yield Note(position, value, place, is_field=True, is_comb=is_comb)
        elif (text := _text(note.get(Name.Contents))) and _text(note.get(Name.T)) != _REPEATS_THE_PAGE:
            if kind != Name.FreeText:
                yield Note(position, text)
            elif not is_drawn:
                yield Note(position, text, _place(note))


def unread_in(objects: pikepdf.Pdf) -> list[str]:
    """Comments always, as a page may have no room for them; and values that cannot be written out."""
    notes = (note for page in objects.pages for note in notes_on(page.obj))
    return sorted({FIELDS if note.is_field else COMMENTS for note in notes if not _can_be_read(note)})


def _can_be_read(note: Note) -> bool:
    if note.is_comb:
        return True
    return bool(note.place and _is_western(note.text) and _fitted(note.text, *_sides(note.place)))


def comb_lines(notes: Sequence[Note], page: pdfium.PdfPage, pixels: Pixels) -> tuple[LayerLine, ...]:
    """The values that stand in a box for each character. OCR would take the boxes for letters."""
    frame = Box.of(pixels)
    places = (
        (note.text, in_pixels(note.place, page, frame)) for note in notes if note.is_comb and note.place
    )
    return tuple(
        LayerLine(printable(text), box, OWN_FONT) for text, box in places if min(box.width, box.height) > 0
    )


def draw_notes(notes: Sequence[Note], page: pdfium.PdfPage, pixels: Pixels) -> None:
    """Write each value in its place, and the comments in the page's tallest blank band."""
    frame, scale = Box.of(pixels), pixels.shape[1] / page.get_width()
    for note in notes:
        if note.place and not _was_drawn(page, note):
            _write(note.text, in_pixels(note.place, page, frame).cut(pixels), scale)
    if comments := [f"Comment: {note.text}" for note in notes if not note.place]:
        _write("\n".join(comments), _blank_band(pixels), scale)


def _shows(field: pikepdf.Object, value: str) -> bool:
    """Whether the field's appearance writes its value, and not some other."""
    stream = entry(entry(field, Name.AP), Name.N)
    if not isinstance(stream, pikepdf.Stream) or len(stream.read_raw_bytes()) > _LONGEST_APPEARANCE:
        return False
    with suppress(pikepdf.PdfError, IndexError):
        shown = (each.operands[0] for each in pikepdf.parse_content_stream(stream, "Tj TJ"))
        pieces = (piece for each in shown for piece in (each if isinstance(each, pikepdf.Array) else [each]))
        written = "".join(_text(each) for each in pieces if isinstance(each, pikepdf.String))
        return written == value.replace(" ", "")
    return False


def _was_drawn(page: pdfium.PdfPage, note: Note) -> bool:
    """pdfium makes up some appearances while it draws a page."""
    handle = raw.FPDFPage_GetAnnot(page, note.position)
    try:
        return bool(raw.FPDFAnnot_HasKey(handle, b"AP"))
    finally:
        raw.FPDFPage_CloseAnnot(handle)


def _value(field: pikepdf.Object) -> str:
    value, flags = inherited(field, Name.V), inherited(field, Name.Ff)
    if inherited(field, Name.FT) == Name.Btn:
        state = field.get(Name.AS, field.get(Name.V))
        return "X" if isinstance(state, Name) and state != Name.Off else ""
    if isinstance(flags, int) and flags & _PASSWORD:
        return ""
    return ", ".join(map(_text, value)) if isinstance(value, pikepdf.Array) else _text(value)


def _text(value: object) -> str:
    with suppress(UnicodeError):
        return str(value).strip()[:_LONGEST] if isinstance(value, pikepdf.String) else ""
    return "\ufffd"


def _place(note: pikepdf.Object) -> Rectangle | None:
    with suppress(TypeError, ValueError):
        left, bottom, right, top = map(float, array(note, Name.Rect))
        return (left, bottom, right, top) if left != right and bottom != top else None
    return None


def _sides(place: Rectangle) -> tuple[float, float]:
    return abs(place[2] - place[0]), abs(place[3] - place[1])


def _is_western(text: str) -> bool:
    """Whether Helvetica, which pdfium always has, can show it."""
    return text.encode("cp1252", "replace").decode("cp1252") == text


def _fitted(text: str, width: float, height: float) -> tuple[int, list[str]] | None:
    """The largest font size at which the text fits, and its lines."""
    for size in _SIZES:
        columns = max(math.floor(width / (_ADVANCE * size)), 1)
        lines = [line for each in text.splitlines() for line in textwrap.wrap(each, columns)]
        if len(lines) * _LEADING * size <= height:
            return size, lines
    return None


def _blank_band(pixels: Pixels) -> Pixels:
    margin = pixels.shape[1] // 12
    inner = pixels[:, margin : pixels.shape[1] - margin]
    inked = np.concatenate([[-1], np.flatnonzero(inner.min(axis=(1, 2)) < _BLANK), [len(inner)]])
    widest = int(np.diff(inked).argmax())
    top, bottom = inked[widest] + 1, inked[widest + 1]
    return inner[top + (bottom - top) // 5 : bottom - (bottom - top) // 10]


def _write(text: str, area: Pixels, scale: float) -> None:
    """From the top left of these pixels; nothing if it does not fit."""
    height, width = (side / scale for side in area.shape[:2])
    # Rounding to pixels must not undo a fit that was found in points.
    if not area.size or not (fitted := _fitted(text, width + 1, height + 1)):
        return
    size, lines = fitted
    with closing(pdfium.PdfDocument.new()) as scratch, closing(scratch.new_page(width, height)) as page:
        for number, line in enumerate(lines):
            item = raw.FPDFPageObj_NewTextObj(scratch, b"Helvetica", size)
            coded = ctypes.create_string_buffer((line + "\0").encode("utf-16-le", "replace"))
            raw.FPDFText_SetText(item, ctypes.cast(coded, raw.FPDF_WIDESTRING))
            squeeze = min((width - 1) / max(bounds_of(item)[2], 1), 1)
            raw.FPDFPageObj_Transform(item, squeeze, 0, 0, 1, 1, height - size * (1 + _LEADING * number))
            raw.FPDFPage_InsertObject(page, item)
        written = page.render(scale, grayscale=True).to_numpy()
        rows, columns = map(min, written.shape, area.shape)
        np.minimum(area[:rows, :columns], written[:rows, :columns, None], out=area[:rows, :columns])
