"""The files of a sorted folder, each with its department, and the digests by which a file is known again."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inkroute.catalog.directory import departments
from inkroute.common.litter import files_in
from inkroute.errors import InputError
from inkroute.learning.model import fingerprint
from inkroute.mailroom.services import Services
from inkroute.routing.departments import as_department, checked_department
from inkroute.values import MarkedPage

Progress = Callable[[Iterable[Any], int, str], Iterable[Any]]
"""Passes on so many items, and shows under a label how far it is."""


@dataclass(frozen=True)
class Archive:
    """Mail at `folder/<department>/`, to any depth. `departments` are by the names of those folders.

    It does not hold the files' names, since it is sent to another process with each of them.
    """

    folder: Path
    departments: Mapping[str, str]

    @classmethod
    def at(cls, services: Services, folder: Path) -> "Archive":
        """A department's former name means its present one. `review` is a folder like any other here."""
        places = (file.relative_to(folder).parts for file in files_in(folder, []))
        names = {parts[0] for parts in places if parts[1:] or (parts and (folder / parts[0]).is_dir())}
        if not names:
            raise InputError("nothing_sorted", f"{folder} has no sorted mail. Put it in DIR/<department>/.")
        return cls(folder, {name: _department(services, name) for name in sorted(names)})

    def files(self) -> tuple[list[Path], list[Path]]:
        """Those that are in a department's folder, and those that are not."""
        own, loose = list[Path](), list[Path]()
        for file in files_in(self.folder, []):
            (own if file.relative_to(self.folder).parts[0] in self.departments else loose).append(file)
        return own, loose

    def department(self, file: Path) -> str:
        return self.departments[file.relative_to(self.folder).parts[0]]


def silently(items: Iterable[Any], _total: int, _label: str) -> Iterable[Any]:
    return items


def digests(file: bytes | Path, pages: Sequence[MarkedPage]) -> tuple[str, ...]:
    """Of a file's bytes, and of its text if that was read."""
    return tuple(filter(None, (sha256_of(file), fingerprint(pages))))


def sha256_of(file: bytes | Path) -> str:
    if isinstance(file, bytes):
        return hashlib.sha256(file).hexdigest()
    try:
        with file.open("rb") as opened:
            return hashlib.file_digest(opened, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            "unreadable", f"It cannot be read ({error.strerror}). Check its permissions."
        ) from error


def _department(services: Services, folder: str) -> str:
    if not services.catalog.absent:
        with services.catalog.reading() as db:
            if known := departments.find(db, folder):
                return known.name
    return checked_department(as_department(folder) or folder)
