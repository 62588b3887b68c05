"""Moving files without overwriting any."""

import itertools
import os
from pathlib import Path

from inkroute.mailroom.archive.intake_copies import note_of

_LONGEST_STEM_BYTES = 200
"""Leaves room, within a file system's 255, for a number and the name of the note."""
_LONGEST_SUFFIX = 8


def move(file: Path, folder: Path, note: str | None = None) -> Path:
    """Move a file into a folder, numbered if its name is taken, with any `note` beside it."""
    folder.mkdir(parents=True, exist_ok=True)
    target = _reserve(folder, file.name, with_note=note is not None)
    try:
        if note is not None:
            note_of(target).write_text(f"{note}\n", encoding="utf-8", errors="replace")
        return file.replace(target)
    except OSError:
        # A share can report a failure after it has made the move, and then `target` is the only copy.
        if not target.stat().st_size:
            target.unlink()
            if note is not None:
                note_of(target).unlink(missing_ok=True)
        raise


def _reserve(folder: Path, name: str, with_note: bool) -> Path:
    """An empty file holds the name, because a rename overwrites and many shares have no hard links."""
    suffix = Path(name).suffix if len(Path(name).suffix) <= _LONGEST_SUFFIX else ""
    stem = name.removesuffix(suffix)
    while len(os.fsencode(stem)) > _LONGEST_STEM_BYTES:
        stem = stem[:-1]
    numbers = itertools.count(2)
    target = folder / f"{stem}{suffix}"
    while (with_note and os.path.lexists(note_of(target))) or not _create(target):
        target = folder / f"{stem} ({next(numbers)}){suffix}"
    return target


def _create(file: Path) -> bool:
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True
