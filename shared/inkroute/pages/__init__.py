"""From a file's bytes to pages as a viewer shows them. The content decides the format, not the name."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from inkroute.names import UNREAD, UNREAD_BECAUSE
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
    "UNREAD_BECAUSE",
    "count_pages",
    "read_headers",
    "read_messages",
    "read_outline",
    "read_pages",
]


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


class Outline(NamedTuple):
    """`metadata` has a message's `from`, `to` and `subject`; as `unread` what is not read, and why.

    `messages` are all those in the file, each before those that are attached to it.
    """

    page_count: int
    metadata: dict[str, str]
    messages: tuple[Message, ...] = ()


def read_outline(source: bytes | Path, name: str = "") -> Outline:
    """As `count_pages`, and what else needs no decoding. Text is refused if its `name` promises more."""
    with open_contents(source, name=name) as contents:
        unread = {UNREAD: ", ".join(contents.unread), UNREAD_BECAUSE: " ".join(contents.causes)}
        metadata = contents.headers | {key: text for key, text in unread.items() if text}
        return Outline(len(contents), metadata, tuple(contents.messages))


def read_messages(source: bytes | Path) -> tuple[Message, ...]:
    return () if is_picture(source) else read_outline(source).messages


def read_headers(data: bytes) -> dict[str, str]:
    """`from`, `to` and `subject` of a message, even one that must be refused; empty for anything else."""
    from inkroute.pages.mail.headers import headers_only

    return headers_only(data) if format_of(io.BytesIO(data)) == "mail" else {}
