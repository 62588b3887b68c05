"""PDF, rendered by pdfium as a viewer shows it: rotated, cropped, with annotations and form fields."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from operator import itemgetter
from typing import BinaryIO

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from pypdfium2 import raw

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import damaged, decoding, truncated
from inkroute.pages.pdf import notes, pictures
from inkroute.pages.pdf.content import check_content
from inkroute.pages.pdf.text import text_lines
from inkroute.pages.pictures.raster import without_idle_colour
from inkroute.pages.sniff import contains
from inkroute.values import Box, LayerLine, Pixels

_PDFIUM = threading.RLock()
"""pdfium is not thread-safe, even across documents."""
_PAGES_AN_OPENING = 8
"""pdfium keeps every stream that it has read until the document is closed."""
_INSET = 0.02
_TAIL = 1024**2


class Pdf:
    def __init__(self, file: BinaryIO, limit_content: bool = True) -> None:
        self._file, self._limit_content = file, limit_content
        with self._opened() as document, _PDFIUM:
            self._count = len(document)
            self.attachment_count: int = document.count_attachments()
        limits.check_pages(self._count)
        # pdfium rebuilds what it can of a cut file, and shows the missing scans as blank pages.
        if _is_cut(file):
            raise truncated("PDF")

    def __len__(self) -> int:
        return self._count

    def decode(self, indices: range) -> Iterator[Pixels]:
        return map(itemgetter(0), self.render(indices, layer=False))

    def render(self, indices: range, layer: bool) -> Iterator[tuple[Pixels, tuple[LayerLine, ...]]]:
        """Each page's pixels, and with `layer` its lines of text."""
        for start in range(0, len(indices), _PAGES_AN_OPENING):
            with self._opened(forms=True) as document:
                for index in indices[start : start + _PAGES_AN_OPENING]:
                    yield self._page(document, index, layer)

    def text(self, *indices: int) -> str:
        """The text layer of these pages."""
        with self._opened() as document, _PDFIUM, decoding("PDF"):
            for index in indices:
                self._checked_notes(index)
            return "\n".join(document[index].get_textpage().get_text_range() for index in indices)

    def mentions(self, *words: bytes) -> bool:
        """Searching its bytes is much quicker than parsing its objects."""
        return contains(self._file, *words)

    def unread(self) -> list[str]:
        """What the pages say that may not be seen on them."""
        if self.mentions(b"/Annots", b"/ObjStm") and self.objects is not None:
            with suppress(InputError), decoding("PDF"):
                return notes.unread_in(self.objects)
        return []

    @cached_property
    def objects(self) -> pikepdf.Pdf | None:
        """The file's object tree, which pdfium does not show. It shows some files that qpdf cannot parse."""
        with suppress(InputError):
            return self.copy_of_objects()
        return None

    def copy_of_objects(self) -> pikepdf.Pdf:
        """A tree that the caller may change, and must close."""
        self._file.seek(0)
        with decoding("PDF"):
            return pikepdf.open(self._file)

    def _page(
        self, document: pdfium.PdfDocument, index: int, layer: bool
    ) -> tuple[Pixels, tuple[LayerLine, ...]]:
        with _PDFIUM, decoding("PDF"):
            undrawn = self._checked_notes(index)
            if not document.formenv:
                _flatten_stray_fields(document, index)
            with closing(document[index]) as page:
                survey = pictures.survey(page, lambda: self._mask_sizes)
                pixels = _draw(page, survey.scale)
                if survey.scans and pixels[::64].min() == 255:
                    pictures.check_decodable(survey.scans, index + 1)
                notes.draw_notes(undrawn, page, pixels)
                lines = (
                    text_lines(page, Box.of(pixels)) + notes.comb_lines(undrawn, page, pixels)
                    if layer
                    else ()
                )
        return without_idle_colour(pixels), lines

    def _checked_notes(self, index: int) -> list[notes.Note]:
        """Refuse a page that is too much to draw, before pdfium loads it; and give the notes on it."""
        if not self._pages:
            return []
        page = self._pages[index]
        if self._limit_content:
            check_content(page, index + 1)
        return list(notes.notes_on(page))

    @cached_property
    def _pages(self) -> list[pikepdf.Dictionary]:
        """None at all, if qpdf does not find those that pdfium does."""
        with suppress(InputError), decoding("PDF"):
            if self.objects is not None and len(self.objects.pages) == self._count:
                return [page.obj for page in self.objects.pages]
        return []

    @cached_property
    def _mask_sizes(self) -> pictures.MaskSizes:
        if self.mentions(b"Mask") and self.objects is not None:
            with suppress(InputError), decoding("PDF"):
                return pictures.mask_sizes(self.objects)
        return {}

    @contextmanager
    def _opened(self, forms: bool = False) -> Iterator[pdfium.PdfDocument]:
        with _PDFIUM:
            try:
                document = pdfium.PdfDocument(self._file)
            except pdfium.PdfiumError as error:
                raise self._refusal(error) from error
        try:
            if forms:
                with _PDFIUM, decoding("PDF"):
                    document.init_forms()
            yield document
        finally:
            with _PDFIUM:
                document.close()

    def _refusal(self, error: pdfium.PdfiumError) -> InputError:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            return InputError(
                "encrypted", "The PDF is locked by a password or certificate. Send an unlocked copy."
            )
        return truncated("PDF") if _is_cut(self._file) else damaged("PDF", "no page can be found in it")


def _is_cut(file: BinaryIO) -> bool:
    """Whether the closing `startxref` is missing, or objects follow the last one."""
    file.seek(max(file.seek(0, io.SEEK_END) - _TAIL, 0))
    tail = file.read()
    end = max(tail.rfind(b"startxref"), tail.rfind(b"%%EOF"))
    return end < 0 or re.search(rb"\d\s\d{1,5}\sobj", tail[end:]) is not None


def _flatten_stray_fields(document: pdfium.PdfDocument, index: int) -> None:
    """Merging PDFs often keeps a signed field and drops its form. Viewers still show it; pdfium does not."""
    with closing(document[index]) as page:
        for number in range(raw.FPDFPage_GetAnnotCount(page)):
            annotation = raw.FPDFPage_GetAnnot(page, number)
            is_field = raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_WIDGET
            raw.FPDFPage_CloseAnnot(annotation)
            if is_field:
                raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
                return


def _draw(page: pdfium.PdfPage, scale: float) -> Pixels:
    width, height = page.get_size()
    columns, rows = max(round(width * scale), 1), max(round(height * scale), 1)
    pixels = np.full((rows, columns, 3), 255, np.uint8)
    # pdfium rounds a picture's edges outwards, and one pixel too many would blur a whole scan.
    across, down = (columns - 2 * _INSET) / width, (rows - 2 * _INSET) / height
    matrix, clip = raw.FS_MATRIX(across, 0, 0, down, _INSET, _INSET), raw.FS_RECTF(0, 0, columns, rows)
    flags = raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER
    bitmap = raw.FPDFBitmap_CreateEx(columns, rows, raw.FPDFBitmap_BGR, pixels.ctypes.data, 3 * columns)
    try:
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, clip, flags)
        if page.formenv:
            raw.FPDF_FFLDraw(page.formenv, bitmap, page, 0, 0, columns, rows, 0, flags)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
    return pixels
