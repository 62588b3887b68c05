"""Opening a source, and keeping the last long one open.

A stack is read in many short ranges. Unpacking and indexing it for each would take time in proportion to
the square of its pages.
"""

import atexit
import io
import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from inkroute.errors import InputError
from inkroute.pages.contents import Contents
from inkroute.pages.limits import MAX_BYTES, check_bytes
from inkroute.pages.paging import PAGING
from inkroute.pages.sniff import check_name, starts_as_picture
from inkroute.pages.unwrapping import contents_of

_SIGNATURE_BYTES = 64
_LONG = 64
"""Pages."""


class _Opened(NamedTuple):
    identity: object
    paging: int
    file: BinaryIO
    contents: Contents


_kept: deque[_Opened] = deque()
"""At most one. Its user takes it out, so no two threads share it."""


@contextmanager
def open_contents(source: bytes | Path, paging: int = PAGING) -> Iterator[Contents]:
    """The file's scans, checked but not decoded."""
    opened = _reopened(source, paging) or _open(source, paging)
    try:
        yield opened.contents
    finally:
        if len(opened.contents) > _LONG and opened.identity is not None:
            forget()
            _kept.append(opened)
        else:
            opened.file.close()


def is_picture(source: bytes | Path) -> bool:
    """Whether the first bytes show a format that holds nothing but pages. A pipe is left unread."""
    if isinstance(source, bytes):
        return starts_as_picture(source[:_SIGNATURE_BYTES])
    with suppress(OSError):
        if Path(source).is_file():
            with Path(source).open("rb", buffering=0) as file:
                return starts_as_picture(file.read(_SIGNATURE_BYTES))
    return False


def forget() -> None:
    """Close the file that was kept open."""
    with suppress(IndexError):
        while True:
            _kept.pop().file.close()


def _reopened(source: bytes | Path, paging: int) -> _Opened | None:
    with suppress(IndexError):
        opened = _kept.pop()
        if (opened.identity, opened.paging) == (_identity(source), paging):
            return opened
        opened.file.close()
    return None


def _open(source: bytes | Path, paging: int) -> _Opened:
    identity = _identity(source)
    try:
        file: BinaryIO = io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(
            "unreadable", f"The file cannot be opened ({error.strerror}). Check its path and permissions."
        ) from error
    try:
        if not file.seekable():
            with file as pipe:
                identity, file = None, io.BytesIO(pipe.read(MAX_BYTES + 1))
        check_bytes(file.seek(0, io.SEEK_END))
        if not isinstance(source, bytes):
            check_name(file, Path(source).name)
        return _Opened(identity, paging, file, contents_of(file, paging))
    except BaseException:
        file.close()
        raise


def _identity(source: bytes | Path) -> object:
    if isinstance(source, bytes):
        return source
    with suppress(OSError):
        status = Path(source).stat()
        return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


atexit.register(forget)
if hasattr(os, "register_at_fork"):
    # A child would share the parent's position in the file.
    os.register_at_fork(before=forget)
