"""Objects as files."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from inkroute.errors import UnavailableError
from inkroute.storage.store import missing


class FolderStore:
    def __init__(self, root: Path) -> None:
        self._root = root

    def put(self, key: str, data: bytes) -> None:
        with self._disk():
            write_durably(self._path(key), data)

    def get(self, key: str) -> bytes:
        with self._disk():
            try:
                return self._path(key).read_bytes()
            except FileNotFoundError:
                raise missing(key) from None

    def erase(self, prefix: str) -> None:
        with self._disk(), suppress(FileNotFoundError):
            shutil.rmtree(self._path(prefix))

    def check(self) -> None:
        with self._disk():
            _make_folder(self._root)
            tempfile.TemporaryFile(dir=self._root).close()

    def _path(self, key: str) -> Path:
        if not key or key.startswith("/") or ".." in key.split("/"):
            raise ValueError(f"{key!r} is not an object key")
        return self._root / key

    @contextmanager
    def _disk(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise UnavailableError(
                "store_unavailable",
                f"The folder {self._root} cannot be used ({error.strerror}). Check space and permissions.",
            ) from error


def write_durably(path: Path, data: bytes, mode: int = 0o600) -> None:
    """Readers see the old file or the whole new one, and so does a restart after a power cut."""
    _make_folder(path.parent)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise
    _sync_folder(path.parent)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _sync_folder(folder.parent)


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
