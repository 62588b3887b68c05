"""The scans that a file holds, numbered as the pages of one document."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import BinaryIO

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import Document, Typeset
from inkroute.pages.messages import Message
from inkroute.values import LayerLine, Page, Pixels

Scan = tuple[Document, tuple[str, ...]]
"""With the names of the attachments that lead to it, outermost first."""


class Contents:
    """`unread` names what the file holds beside its scans; `headers` are those of its outer message."""

    def __init__(self) -> None:
        self.headers: dict[str, str] = {}
        self.unread: list[str] = []
        self.causes: list[str] = []
        """Why, for those of them that were tried."""
        self.stated: Mapping[Document, Mapping[str, str]] = {}
        """What a scan's first page states."""
        self.files: dict[Document, list[BinaryIO]] = {}
        """The files that each scan came in, as their sender made them."""
        self.messages: list[Message] = []
        self._scans: list[Scan] = []
        self._ends = [0]

    def __len__(self) -> int:
        return self._ends[-1]

    def add(self, scan: Document, path: tuple[str, ...] = ()) -> range:
        """Gives the numbers of its pages."""
        limits.check_pages(len(self) + len(scan))
        self._scans.append((scan, path))
        self._ends.append(len(self) + len(scan))
        return range(self._ends[-2] + 1, len(self) + 1)

    def locate(self, number: int) -> tuple[Document, int]:
        """The scan that has this page, and the page's index in it."""
        if not 1 <= number <= len(self):
            raise InputError(
                "no_such_page", f"There is no page {number}. Choose a page from 1 to {len(self)}."
            )
        position = bisect_left(self._ends, number) - 1
        return self._scans[position][0], number - 1 - self._ends[position]

    def pages(self, first: int, last: int | None, layer: bool) -> Iterator[Page]:
        # Not at the top, or importing the package would load OpenCV.
        from inkroute.pages.pictures.raster import dark_on_light

        def page(number: int, pixels: Pixels, lines: tuple[LayerLine, ...] = ()) -> Page:
            scan, index = self.locate(number)
            stated = {} if index else self.stated.get(scan, {})
            pictures = scan.pictures_on(index) if hasattr(scan, "pictures_on") else None
            return Page(number, dark_on_light(pixels), layer=lines, stated=stated, pictures=pictures)

        self.locate(first)
        stop = len(self) if last is None else last
        for before, (scan, path) in zip(self._ends, self._scans, strict=False):
            indices = range(max(first - 1 - before, 0), min(stop - before, len(scan)))
            if not indices:
                continue
            numbers = range(before + indices.start + 1, before + indices.stop + 1)
            with blamed_on(*path):
                # `map` holds on to no page, so only the caller's and the next are ever in memory.
                if layer and isinstance(scan, Typeset):
                    yield from map(lambda n, both: page(n, *both), numbers, scan.render(indices, layer))
                else:
                    yield from map(page, numbers, scan.decode(indices))


@contextmanager
def blamed_on(*path: str) -> Iterator[None]:
    """Name the attachment in any error about it."""
    try:
        yield
    except InputError as error:
        if not any(path):
            raise
        raise naming(error, path) from error


def naming(error: InputError, path: tuple[str, ...]) -> InputError:
    return InputError(error.code, "".join(f"Attachment {name!r}: " for name in path if name) + error.message)
