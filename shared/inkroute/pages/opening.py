"""Opening a source, and keeping the last long one open.

A stack is read in many short ranges. Unpacking and indexing it for each would take time in proportion to
the square of its pages.
"""

import atexit
import io
import os
import stat
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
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
    key: object
    file: BinaryIO
    contents: Contents


_kept: deque[_Opened] = deque()
"""At most one. Its user takes it out, so no two threads share it."""


@contextmanager
def open_contents(source: bytes | Path, paging: int = PAGING, name: str = "") -> Iterator[Contents]:
    """The file's scans, checked but not decoded. `name` is by default that of the path."""
    key = _identity(source), paging
    kept = _take_kept(key)
    with ExitStack() as stack:
        file = stack.enter_context(kept.file if kept else _open(source))
        check_bytes(file.seek(0, io.SEEK_END))
        check_name(file, name or ("" if isinstance(source, bytes) else Path(source).name))
        contents = kept.contents if kept else contents_of(file, paging)
        try:
            yield contents
        finally:
            if len(contents) > _LONG and key[0] is not None:
                forget()
                _kept.append(_Opened(key, file, contents))
                stack.pop_all()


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


def _take_kept(key: object) -> _Opened | None:
    with suppress(IndexError):
        if (opened := _kept.pop()).key == key:
            return opened
        opened.file.close()
    return None


def _open(source: bytes | Path) -> BinaryIO:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    try:
        file = Path(source).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(
            "unreadable", f"The file cannot be opened ({error.strerror}). Check its path and permissions."
        ) from error
    if file.seekable():
        return file
    with file as pipe:
        return io.BytesIO(pipe.read(MAX_BYTES + 1))


def _identity(source: bytes | Path) -> object:
    """None for a pipe, which gives something else each time."""
    if isinstance(source, bytes):
        return source
    with suppress(OSError):
        if stat.S_ISREG((status := Path(source).stat()).st_mode):
            return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


atexit.register(forget)
if hasattr(os, "register_at_fork"):
    # A child would share the parent's position in the file.
    os.register_at_fork(before=forget)
