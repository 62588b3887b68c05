"""Some pages of a file as a PDF of their own, with no loss."""

import io
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pikepdf
from pikepdf import Name
from PIL import Image

from inkroute.errors import InputError
from inkroute.pages.contents import Contents
from inkroute.pages.document import Coded, Document, Raster, decoding
from inkroute.pages.office.typesetting import Typed
from inkroute.pages.opening import open_contents
from inkroute.pages.paging import PAGING
from inkroute.pages.pdf.objects import inherited
from inkroute.pages.pdf.rendering import Pdf
from inkroute.pages.pictures.geometry import square_size
from inkroute.pages.pictures.tiff import Tiff
from inkroute.pages.suffixes import suffix_of
from inkroute.values import Pixels

_COLOUR_SPACES = {1: Name.DeviceGray, 3: Name.DeviceRGB, 4: Name.DeviceCMYK}
_PAPER_INCHES = (2.0, 50.0)
_USUAL_INCHES = 11.0
_A4_POINTS = [0, 0, 595, 842]
_UP_PREDICTOR = 2
_PLACEMENTS = {
    2: (-1, 0, 0, 1, 1, 0),
    3: (-1, 0, 0, -1, 1, 1),
    4: (1, 0, 0, -1, 0, 1),
    5: (0, -1, -1, 0, 1, 1),
    6: (0, -1, 1, 0, 0, 1),
    7: (0, 1, 1, 0, 0, 0),
    8: (0, 1, -1, 0, 1, 0),
}
"""The matrix that applies each EXIF orientation to the unit square."""


def as_pdfs(source: bytes | Path, parts: Iterable[Iterable[int]], paging: int = PAGING) -> Iterable[bytes]:
    """A PDF for each list of page numbers, counted from 1. The same input always gives the same bytes.

    PDF pages, JPEG streams and fax coding are copied. Any other picture is deflated.
    `paging` is as in `read_pages`.
    """
    with open_contents(source, paging) as contents, ExitStack() as stack:
        opened: dict[Pdf, list[pikepdf.Page]] = {}
        for numbers in parts:
            with pikepdf.new() as target, decoding("PDF"):
                for scan, index in map(contents.locate, numbers):
                    if isinstance(scan, Pdf):
                        if scan not in opened:
                            opened[scan] = list(stack.enter_context(scan.copy_of_objects()).pages)
                        _copy_page(target, opened[scan][index])
                    else:
                        _add_picture(target, _coded(scan, index))
                data = _saved(target)
            yield data


def as_documents(source: bytes, parts: Sequence[Sequence[int]], paging: int = PAGING) -> Iterator[bytes]:
    """Like `as_pdfs`, but an office file or an electronic invoice stays the file that it is.

    If its part has other files too, they come together in a ZIP archive.
    """
    with open_contents(source, paging) as contents:
        originals = [_original(contents, numbers) for numbers in parts]
    pdfs = iter(as_pdfs(source, [n for n, kept in zip(parts, originals, strict=True) if not kept], paging))
    for original in originals:
        yield original or next(pdfs)


def with_blank_pages(source: bytes, blank: Collection[int], page_count: int, paging: int) -> bytes:
    """A PDF made anew from the other pages, which keep their numbers. It holds nothing of the `blank`."""
    (kept,) = as_pdfs(source, [[n for n in range(1, page_count + 1) if n not in blank]], paging)
    with pikepdf.open(io.BytesIO(kept)) as target:
        for number in sorted(blank):
            page = pikepdf.Dictionary(Type=Name.Page, MediaBox=_A4_POINTS, Resources={})
            target.pages.insert(number - 1, pikepdf.Page(target.make_indirect(page)))
        return _saved(target)


def _original(contents: Contents, numbers: Sequence[int]) -> bytes | None:
    """None unless the files, opened by themselves, give just these pages."""

    def outline(of: Contents, pages: Iterable[int]) -> list[tuple[type, int, int]]:
        return [(type(scan), len(scan), index) for scan, index in map(of.locate, pages)]

    scans = dict.fromkeys(contents.locate(number)[0] for number in numbers)
    is_written = any(isinstance(scan, Typed) or scan in contents.stated for scan in scans)
    if not (is_written and scans.keys() <= contents.files.keys()):
        return None
    files = dict.fromkeys(file for scan in scans for file in contents.files[scan])
    each = [_bytes_of(file) for file in files]
    data = each[0] if len(each) == 1 else _zipped(each)
    with suppress(InputError), open_contents(data) as alone:
        return data if outline(alone, range(1, len(alone) + 1)) == outline(contents, numbers) else None
    return None


def _bytes_of(file: BinaryIO) -> bytes:
    file.seek(0)
    return file.read()


def _zipped(files: Sequence[bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for number, data in enumerate(files, 1):
            archive.writestr(zipfile.ZipInfo(f"{number}.{suffix_of(data)}"), data)
    return packed.getvalue()


def _saved(target: pikepdf.Pdf) -> bytes:
    file = io.BytesIO()
    target.save(
        file,
        deterministic_id=True,
        min_version="1.7",
        compress_streams=False,
        stream_decode_level=pikepdf.StreamDecodeLevel.none,
    )
    return file.getvalue()


def _copy_page(target: pikepdf.Pdf, page: pikepdf.Page) -> None:
    # Pages often share one list of pictures, which would carry other people's mail into this part.
    page.remove_unreferenced_resources()
    for key in (Name.B, Name.PieceInfo, Name.AA, Name.AF):
        if key in page.obj:
            del page.obj[key]
    notes = [note for note in page.obj.get(Name.Annots, ()) if isinstance(note, pikepdf.Dictionary)]
    for note in notes:
        _detach_field(note)
    # An embedded file has pages of its own.
    notes = [note for note in notes if note.get(Name.Subtype) != Name.FileAttachment]
    if Name.Annots in page.obj:
        page.obj.Annots = pikepdf.Array(notes)
    target.pages.append(page)


def _detach_field(note: pikepdf.Dictionary) -> None:
    """Give a form field what it inherits, and cut it from the tree that leads to other pages' fields."""
    if note.get(Name.Subtype) != Name.Widget or Name.Parent not in note:
        return
    for key in (Name.FT, Name.Ff, Name.V, Name.DA, Name.Q, Name.T):
        if (value := inherited(note, key)) is not None:
            note[key] = value
    del note[Name.Parent]


def _coded(scan: Document, index: int) -> Coded:
    if isinstance(scan, Raster) and (coded := scan.coded(index)):
        return coded
    (pixels,) = scan.decode(range(index, index + 1))
    return _fax_coded(pixels) if _is_bilevel(pixels) else _deflated(pixels)


def _is_bilevel(pixels: Pixels) -> bool:
    return pixels.ndim == 2 and not np.any((pixels != 0) & (pixels != 255))


def _fax_coded(pixels: Pixels) -> Coded:
    file = io.BytesIO()
    Image.fromarray(pixels > 0).save(file, "TIFF", compression="group4", strip_size=pixels.size)
    return Tiff(file).coded(0) or _deflated(pixels)


def _deflated(pixels: Pixels) -> Coded:
    height, width = pixels.shape[:2]
    rows = pixels.reshape(height, -1)
    filtered = np.full((height, rows.shape[1] + 1), _UP_PREDICTOR, np.uint8)
    filtered[0, 1:] = rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    channels = rows.shape[1] // width
    options = {"Predictor": 12, "Colors": channels, "Columns": width}
    return Coded(zlib.compress(filtered.data, 3), "FlateDecode", (width, height), channels, options=options)


def _add_picture(target: pikepdf.Pdf, coded: Coded) -> None:
    entries: dict[str, Any] = {"Decode": [1, 0] * coded.channels} if coded.inverted else {}
    if coded.options:
        entries["DecodeParms"] = {f"/{name}": value for name, value in coded.options.items()}
    picture = target.make_stream(
        coded.data,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=coded.size[0],
        Height=coded.size[1],
        ColorSpace=_COLOUR_SPACES[coded.channels],
        BitsPerComponent=1 if coded.coding == "CCITTFaxDecode" else 8,
        Filter=Name(f"/{coded.coding}"),
        **entries,
    )
    width, height = _points(coded)
    a, b, c, d, e, f = _PLACEMENTS.get(coded.orientation, (1, 0, 0, 1, 0, 0))
    matrix = " ".join(
        f"{n:.4f}" for n in (a * width, b * height, c * width, d * height, e * width, f * height)
    )
    page = pikepdf.Dictionary(
        Type=Name.Page,
        MediaBox=[0, 0, width, height],
        Resources=pikepdf.Dictionary(XObject=pikepdf.Dictionary(Scan=picture)),
        Contents=target.make_stream(f"q {matrix} cm /Scan Do Q".encode()),
    )
    target.pages.append(pikepdf.Page(target.make_indirect(page)))


def _points(coded: Coded) -> tuple[float, float]:
    """The page's size: that of the paper if the resolution is believable, else 11 inches long."""
    size = square_size(coded.size, coded.dpi)
    dpi = max(coded.dpi or (0,))
    if not (dpi > 96 and _PAPER_INCHES[0] < max(size) / dpi < _PAPER_INCHES[1]):
        dpi = max(size) / _USUAL_INCHES
    width, height = (round(side * 72 / dpi, 4) for side in size)
    return (height, width) if coded.orientation in (5, 6, 7, 8) else (width, height)
