"""Erasing the files of deleted mail from `done/` and `failed/` in the watched folder."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from inkroute.catalog.records import filed_copies
from inkroute.catalog.records.filed_copies import FiledCopy
from inkroute.mailroom.services import Services


def note_of(file: Path) -> Path:
    """Beside a file in `failed/`, it gives the cause."""
    return file.with_name(f"{file.name}.error.txt")


def erase(root: Path, copies: Iterable[FiledCopy]) -> None:
    """Only a file with the very bytes goes. A tray that is gone, or that lacks the file, is no error."""
    by_folder: dict[str, list[FiledCopy]] = defaultdict(list)
    for each in copies:
        by_folder[each.folder].append(each)
    for folder, wanted in by_folder.items():
        sizes, hashes = {each.size for each in wanted}, {each.sha256 for each in wanted}
        for entry in _entries(root / folder):
            with suppress(FileNotFoundError):
                if entry.is_file(follow_symlinks=False) and entry.stat().st_size in sizes:
                    _erase_if_among(Path(entry), hashes)


def sweep(services: Services, root: Path) -> None:
    """Erase all that is due. It is for the intake, which alone is sure to have the folder. Raises OSError."""
    with services.catalog.reading() as db:
        due = filed_copies.condemned(db)
    if due:
        erase(root, due)
        with services.catalog.writing(durable=False) as db:
            for each in due:
                filed_copies.remove(db, each.id)


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        return list(os.scandir(folder))
    except (FileNotFoundError, NotADirectoryError):
        return []


def _erase_if_among(file: Path, hashes: set[str]) -> None:
    if hashlib.sha256(file.read_bytes()).hexdigest() in hashes:
        note_of(file).unlink(missing_ok=True)
        file.unlink()
