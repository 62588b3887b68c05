"""A file without some of its pages, in which the others keep their numbers."""

import io
from collections.abc import Collection

import pikepdf

from inkroute.pages.extract import as_pdfs

_A4_POINTS = [0, 0, 595, 842]


def with_blank_pages(source: bytes, blank: Collection[int], page_count: int, paging: int) -> bytes:
    """A PDF made anew from the other pages, so that it holds nothing of those that are to be `blank`."""
    (kept,) = as_pdfs(
        source, [[number for number in range(1, page_count + 1) if number not in blank]], paging
    )
    with pikepdf.open(io.BytesIO(kept)) as target:
        for number in sorted(blank):
            page = pikepdf.Dictionary(Type=pikepdf.Name.Page, MediaBox=_A4_POINTS, Resources={})
            target.pages.insert(number - 1, pikepdf.Page(target.make_indirect(page)))
        file = io.BytesIO()
        target.save(file, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    return file.getvalue()
