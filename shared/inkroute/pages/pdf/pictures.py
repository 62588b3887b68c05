"""The pictures on a PDF page: how fine they are, and whether pdfium can draw them."""

import io
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import damaged
from inkroute.pages.pdf.bars import Bars
from inkroute.pages.pictures import jpeg

if TYPE_CHECKING:
    import pikepdf

MaskSizes = Mapping[tuple[int, int], tuple[int, int]]
"""From a picture's size to that of its mask, where the mask is the finer."""

_DIGITAL_SCALE = 200 / 72
_FINEST_LAYER_SCALE = 300 / 72
_SHORTEST_DIGITAL_SIDE = 1000
_LONGEST_SIDE = 7100
_MOST_PIXELS = 16_000_000
_MOST_EMBEDDED_PIXELS = 210_000_000
_COVERING = 0.8
_BILEVEL_CODINGS = {"CCITTFaxDecode", "JBIG2Decode"}


class Survey(NamedTuple):
    scale: float
    """Pixels a point."""
    scans: list[pdfium.PdfImage]
    """The pictures that cover the page, alone or as strips."""


class _Placed(NamedTuple):
    picture: pdfium.PdfImage
    size: tuple[int, int]
    shown: tuple[float, float]
    """In points."""

    def scale(self, size: tuple[int, int] | None = None) -> float:
        across, down = size or self.size
        return max(across / self.shown[0], down / self.shown[1])


def survey(page: pdfium.PdfPage, masks: Callable[[], MaskSizes]) -> Survey:
    """Choose the scale: a scan's own, 200 dpi for anything drawn, and bounded whatever the page claims.

    A layered (MRC) scan has a coarse background, and its text in finer masks or bilevel pictures.
    A fine barcode is drawn as finely as it needs.
    A feeder's JPEG that covers the page is mended on the way.
    """
    width, height = page.get_size()
    pictures, bars, drawn = [], Bars(), raw.FPDFPage_GetAnnotCount(page) > 0
    for item, outer in objects_of(page):
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            pictures.append(_placed(pdfium.PdfObject(item, page=page, pdf=page.pdf), outer))
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            bars.add(item, outer)
            drawn = True
        elif not drawn:
            drawn = kind != raw.FPDF_PAGEOBJ_TEXT or not _is_hidden_text(item)
    pictures = [each for each in pictures if min(each.shown) > 0]
    scans = [_mended(each) for each in _covering(pictures, width, height)]
    scale = max((each.scale() for each in scans), default=0.0)
    layers = [each for each in pictures if all(each.picture is not scan.picture for scan in scans)]
    if scans and scale < _FINEST_LAYER_SCALE:
        finer = [each.scale(masks()[each.size]) for each in pictures if each.size in masks()]
        finer += [
            each.scale() for each in layers if _BILEVEL_CODINGS.intersection(each.picture.get_filters())
        ]
        scale = max(scale, min(max(finer, default=0), _FINEST_LAYER_SCALE))
    for each in (*scans, *layers):
        limits.check_pixels(*each.size, _MOST_EMBEDDED_PIXELS)
    longest = max(width, height)
    if drawn or layers or not scans:
        scale = max(scale, _DIGITAL_SCALE, _SHORTEST_DIGITAL_SIDE / longest, bars.scale())
    bounded = min(scale, _LONGEST_SIDE / longest, math.sqrt(_MOST_PIXELS / (width * height)))
    return Survey(bounded, [each.picture for each in scans])


def mask_sizes(objects: "pikepdf.Pdf") -> MaskSizes:
    """pdfium does not tell a mask's size."""
    import pikepdf

    found: dict[tuple[int, int], tuple[int, int]] = {}
    for item in objects.objects:
        if isinstance(item, pikepdf.Stream) and "/Width" in item:
            mask = item.get("/SMask", item.get("/Mask"))
            if isinstance(mask, pikepdf.Stream) and int(mask.Width) > int(item.Width):
                size = int(item.Width), int(item.Height)
                found[size] = max(found.get(size, size), (int(mask.Width), int(mask.Height)))
    return found


def check_decodable(scans: Sequence[pdfium.PdfImage], number: int) -> None:
    """pdfium draws nothing for a picture that it cannot decode, and the page would pass for blank."""
    for picture in scans:
        bitmap = raw.FPDFImageObj_GetBitmap(picture)
        if not bitmap:
            raise damaged("PDF", f"the scan on page {number} cannot be decoded")
        raw.FPDFBitmap_Destroy(bitmap)


def objects_of(page: pdfium.PdfPage) -> Iterator[tuple[Any, pdfium.PdfMatrix]]:
    """Each object's handle, from the topmost down, and the matrix of the forms around it.

    `get_objects` is slow on a page of OCR.
    """
    identity = pdfium.PdfMatrix()
    waiting = [(raw.FPDFPage_GetObject(page, n), identity) for n in range(raw.FPDFPage_CountObjects(page))]
    while waiting:
        yield (found := waiting.pop())
        item, outer = found
        if raw.FPDFPageObj_GetType(item) == raw.FPDF_PAGEOBJ_FORM:
            inner = pdfium.PdfObject(item, page=page, pdf=page.pdf).get_matrix().multiply(outer)
            count = raw.FPDFFormObj_CountObjects(item)
            waiting += [(raw.FPDFFormObj_GetObject(item, n), inner) for n in range(count)]


def _placed(picture: pdfium.PdfImage, outer: pdfium.PdfMatrix) -> _Placed:
    matrix = picture.get_matrix().multiply(outer)
    shown = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    return _Placed(picture, picture.get_px_size(), shown)


def _covering(pictures: list[_Placed], width: float, height: float) -> list[_Placed]:
    least = _COVERING * width * height
    if whole := [each for each in pictures if math.prod(each.shown) >= least]:
        return whole
    strips = [each for each in pictures if each.shown[0] >= _COVERING * min(width, height)]
    is_one_scan = len({each.size[0] for each in strips}) == 1
    return strips if is_one_scan and sum(math.prod(each.shown) for each in strips) >= least else []


def _mended(scan: _Placed) -> _Placed:
    if scan.picture.get_filters()[-1:] == ["DCTDecode"]:
        # Any other fault is left to pdfium, which forgives more.
        with suppress(InputError):
            if data := jpeg.with_true_height(bytes(scan.picture.get_data(decode_simple=True))):
                scan.picture.load_jpeg(io.BytesIO(data), inline=True)
                return scan._replace(size=scan.picture.get_px_size())
    return scan


def _is_hidden_text(item: Any) -> bool:
    """The text that OCR lays over a scan."""
    return raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
