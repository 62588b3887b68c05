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

_PRIVATE = 0o600


class FolderStore:
    def __init__(self, root: Path) -> None:
        self._root = root

    def put(self, key: str, data: bytes, durable: bool = True) -> None:
        with self._disk():
            _write(self._path(key), data, _PRIVATE, durable)

    def get(self, key: str) -> bytes:
        with self._disk():
            try:
                return self._path(key).read_bytes()
            except FileNotFoundError:
                raise missing(key) from None

    def erase(self, prefix: str, keep: str | None = None) -> None:
        with self._disk(), suppress(FileNotFoundError):
            if keep is None:
                shutil.rmtree(self._path(prefix))
            else:
                for file in set(self._path(prefix).iterdir()) - {self._path(keep)}:
                    file.unlink(missing_ok=True)

    def check(self) -> None:
        with self._disk():
            _sync_folders(_make_folder(self._root))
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


def write_durably(path: Path, data: bytes, mode: int = _PRIVATE) -> None:
    """Readers see the old file or the whole new one, and so does a restart after a power cut."""
    _write(path, data, mode, durable=True)


def _write(path: Path, data: bytes, mode: int, durable: bool) -> None:
    changed = _make_folder(path.parent)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise
    # All at the end, when the first sync has usually carried the others' changes to the disk.
    _sync_folders([path.parent, *changed] if durable else changed)


def _make_folder(folder: Path) -> list[Path]:
    """The folders that gained an entry by it."""
    if folder.is_dir():
        return []
    changed = _make_folder(folder.parent)
    folder.mkdir(exist_ok=True)
    return [folder.parent, *changed]


def _sync_folders(folders: list[Path]) -> None:
    for folder in folders if os.name == "posix" else ():
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
