"""What all the methods of `Mailroom` share."""

import os
import warnings
from pathlib import Path
from typing import BinaryIO, Self, TypeVar

from inkroute.errors import InputError
from inkroute.mailroom.directory import departments
from inkroute.mailroom.flow import upkeep
from inkroute.mailroom.services import Services
from inkroute.names import MethodName
from inkroute.pages import MAX_BYTES
from inkroute.settings import Settings

File = str | os.PathLike[str] | bytes | BinaryIO
"""A file's path, its contents, or the file itself, opened with "rb"."""

ACTOR = "python"
_T = TypeVar("_T")


class Base:
    def __init__(self, home: str | os.PathLike[str] | None = None, *, method: MethodName | None = None):
        self._services = Services(Settings.load(home=home and os.fspath(home), method=method))

    def close(self) -> None:
        self._services.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _changed(self, changed: _T) -> _T:
        """Let the mail in review meet the change."""
        upkeep.catch_up(self._services)
        return changed

    def _warn_if_new(self, department: str | None) -> None:
        for new in departments.new_names(self._services, [department]):
            warnings.warn(new.warning, stacklevel=3)


def opened(file: File, most: int = MAX_BYTES) -> bytes | Path:
    if isinstance(file, str | os.PathLike):
        return Path(file)
    try:
        # One byte more than the limit, so that a larger file is refused and not cut short.
        data = file if isinstance(file, bytes | bytearray | memoryview) else file.read(most + 1)
        return bytes(data)
    except (AttributeError, TypeError, ValueError, OSError) as error:
        raise InputError(
            "unreadable", 'That cannot be read as a file. Give a path, bytes, or a file opened with "rb".'
        ) from error


def name_of(file: File) -> str:
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "untitled"
