"""From a file's bytes to pages as a viewer shows them. The content decides the format, never the name."""

import io
from collections.abc import Iterator
from pathlib import Path

from inkroute.pages.limits import MAX_BYTES, MAX_PAGES
from inkroute.pages.messages import Message
from inkroute.pages.opening import is_picture, open_contents
from inkroute.pages.paging import PAGING
from inkroute.pages.sniff import format_of
from inkroute.values import Page

__all__ = [
    "MAX_BYTES",
    "MAX_PAGES",
    "PAGING",
    "UNREAD",
    "count_pages",
    "read_headers",
    "read_messages",
    "read_metadata",
    "read_pages",
]

UNREAD = "unread"
"""The metadata key that lists what a file holds beside its scans."""


def read_pages(
    source: bytes | Path,
    first: int = 1,
    last: int | None = None,
    layer: bool = False,
    paging: int = PAGING,
) -> Iterator[Page]:
    """Pages `first` to `last`, or to the end, each decoded only when it is asked for.

    With `layer`, a page of a PDF also carries the lines of its text layer. `paging` is the one that a stored
    document records, by which it keeps its page numbers.
    """
    with open_contents(source, paging) as contents:
        yield from contents.pages(first, last, layer)


def count_pages(source: bytes | Path, paging: int = PAGING) -> int:
    """Check the file's format and limits from its headers alone, and count its pages."""
    with open_contents(source, paging) as contents:
        return len(contents)


def read_metadata(source: bytes | Path) -> dict[str, str]:
    """A message's `from`, `to` and `subject`, and as `unread` the files inside that are not read."""
    if is_picture(source):
        return {}
    with open_contents(source) as contents:
        return contents.headers | ({UNREAD: ", ".join(contents.unread)} if contents.unread else {})


def read_messages(source: bytes | Path) -> tuple[Message, ...]:
    """The messages in a file, each before those that are attached to it."""
    if is_picture(source):
        return ()
    with open_contents(source) as contents:
        return tuple(contents.messages)


def read_headers(data: bytes) -> dict[str, str]:
    """`from`, `to` and `subject` of a message, even one that must be refused; empty for anything else."""
    from inkroute.pages.wrappers.headers import headers_only

    return headers_only(data) if format_of(io.BytesIO(data)) == "mail" else {}
