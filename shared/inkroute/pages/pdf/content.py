"""How much a PDF page asks to have drawn. pdfium sets no bound on it, and holds it all in memory."""

import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

import pikepdf
from pikepdf import Name

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.pdf.objects import array, entry, inherited

_PAINTING_STEPS, _CHARACTER_STEPS = 5, 3
"""Measured: pdfium keeps about 120 bytes for an operator, 500 for what one paints and 280 for a character."""
_DEEPEST = 40
_INLINE_PICTURE = re.compile(rb"(?s)BI\s*/.{1,400}?\sID\s.*?(?:\sEI\b|\Z)")
_OPERATOR = re.compile(rb"[A-Za-z'\"](?<![/\w].)")
_PAINTING = re.compile(rb"[fFBbSs'\"TD](?<![/A-Za-z].)(?:[jJoh*]|(?![A-Za-z]))")
_STRING_MARK = re.compile(rb"(?s)\\.|[()]|<[0-9A-Fa-f\s]++>")
_DRAWN_OBJECT = re.compile(rb"(/[^\s/]{1,127})\s+Do\b")


def check_content(page: pikepdf.Dictionary, number: int) -> None:
    """Refuse a page whose content, with each form as often as it is drawn, would not fit in memory."""
    streams = [*array(page, Name.Contents), *_appearances(page)]
    resources = inherited(page, Name.Resources)
    # Nearly every page is so short that it need not be looked at.
    for steps_in in (lambda data: _CHARACTER_STEPS * len(data), _steps):
        if _Meter(steps_in, number).steps(streams, resources) <= limits.MAX_DRAWING_STEPS:
            return
    raise _too_much(number, f"{limits.MAX_DRAWING_STEPS:,} steps")


class _Meter:
    def __init__(self, steps_in: Callable[[bytes], int], number: int) -> None:
        self._steps_in, self._number, self._bytes_left = steps_in, number, limits.MAX_CONTENT_BYTES
        self._forms: dict[tuple[int, int], int] = {}

    def steps(self, streams: list[pikepdf.Object], resources: object, depth: int = 0) -> int:
        data = b"\n".join(self._decoded(each) for each in streams if isinstance(each, pikepdf.Stream))
        total = self._steps_in(data)
        if total > limits.MAX_DRAWING_STEPS or depth > _DEEPEST or b"Do" not in data:
            return total
        objects = entry(resources, Name.XObject)
        for name, times in Counter(found[1] for found in _DRAWN_OBJECT.finditer(data)).items():
            with suppress(pikepdf.PdfError, ValueError):
                form = entry(objects, pikepdf.Object.parse(name))
                if isinstance(form, pikepdf.Stream) and form.get(Name.Subtype) == Name.Form:
                    total += times * self._of_form(form, resources, depth + 1)
        return total

    def _of_form(self, form: pikepdf.Stream, outer: object, depth: int) -> int:
        if form.objgen not in self._forms:
            self._forms[form.objgen] = 0  # a form that draws itself is drawn once
            self._forms[form.objgen] = self.steps([form], form.get(Name.Resources, outer), depth)
        return self._forms[form.objgen]

    def _decoded(self, stream: pikepdf.Stream) -> bytes:
        """Flate is undone here, because qpdf sets no bound on it. Broken data is left to pdfium."""
        data = b""
        with suppress(pikepdf.PdfError, zlib.error), pikepdf.new() as scratch:
            data = stream.read_raw_bytes()
            for coding in array(stream, Name.Filter):
                if coding in (Name.FlateDecode, Name.Fl):
                    # Without header and checksum: pdfium draws a stream whose checksum is wrong.
                    data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data[2:], self._bytes_left + 1)
                elif isinstance(coding, Name):
                    data = scratch.make_stream(data, Filter=coding).read_bytes()
        self._bytes_left -= len(data)
        if self._bytes_left < 0:
            raise _too_much(self._number, f"{limits.MAX_CONTENT_BYTES // 1024**2} MB")
        return data


def _appearances(page: pikepdf.Dictionary) -> Iterator[pikepdf.Stream]:
    found = (entry(entry(note, Name.AP), Name.N) for note in array(page, Name.Annots))
    return (each for each in found if isinstance(each, pikepdf.Stream))


def _steps(data: bytes) -> int:
    """Counted only until the limit is passed."""
    data, total = _INLINE_PICTURE.sub(b" Do ", data), 0
    for steps in _steps_by_piece(data):
        if (total := total + steps) > limits.MAX_DRAWING_STEPS:
            break
    return total


def _steps_by_piece(data: bytes, size: int = 65_536) -> Iterator[int]:
    depth = start = 0
    for mark in _STRING_MARK.finditer(data):
        if mark[0] == b"(":
            start, depth = start if depth else mark.end(), depth + 1
            yield depth > 1
        elif mark[0] == b")" and depth:
            depth -= 1
            yield 0 if depth else _CHARACTER_STEPS * max(mark.start() - start, 1)
        elif not depth:
            yield _CHARACTER_STEPS * max(len(mark[0]) // 2 - 1, 1)
    for at in range(0, len(data), size):
        operators, painting = (len(kind.findall(data, at, at + size)) for kind in (_OPERATOR, _PAINTING))
        yield operators + (_PAINTING_STEPS - 1) * painting


def _too_much(number: int, limit: str) -> InputError:
    return InputError(
        "too_large", f"Page {number} of the PDF has more than {limit} of drawing. Export it as a picture."
    )
