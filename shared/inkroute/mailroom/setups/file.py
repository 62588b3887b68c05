"""The file of a set-up: a ZIP with `setup.json`, and for each section one JSON record a line."""

import json
import zipfile
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any, Final

import sqlalchemy as sa

from inkroute.errors import InputError
from inkroute.mailroom.setups.sections import SECTIONS, Record, Section

FORMAT: Final = 1
_HEAD = "setup.json"
_LONGEST_LINE = 256 * 1024**2
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)

as_line = json.JSONEncoder(separators=(",", ":"), default=lambda data: b64encode(data).decode()).encode


def write(
    out: IO[bytes], sections: Iterable[tuple[Section, Iterable[Record]]], settings: Record
) -> dict[str, int]:
    """Gives the number of records of each section. `settings` are those that routing depends on."""
    counts = {}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for section, records in sections:
            counts[section.name] = 0
            with archive.open(_member(section), "w", force_zip64=True) as member:
                for record in records:
                    member.write(f"{as_line(record)}\n".encode())
                    counts[section.name] += 1
        made = {"release": version("inkroute"), "created_at": datetime.now(UTC).isoformat(timespec="seconds")}
        head = {"format": FORMAT, **made, "settings": settings, "records": counts}
        archive.writestr(_HEAD, json.dumps(head, indent=1))
    return counts


class SetupFile:
    """An open file, whose sections can be read in any order and more than once."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        try:
            with archive.open(_HEAD) as member:
                head = json.loads(member.read(1024**2))
            newer, self._counts = head["format"] > FORMAT, dict(head.get("records", ()))
            self.settings: Mapping[str, Any] = dict(head.get("settings", ()))
        except (KeyError, TypeError, ValueError, *_DAMAGE) as error:
            raise _no_setup() from error
        if newer or self._counts.keys() - {section.name for section in SECTIONS}:
            raise InputError(
                "setup_too_new", "A later release of Inkroute made this set-up. Upgrade this one first."
            )

    def records(self, section: Section) -> Iterator[Record]:
        """Each is checked. A file from before the section existed has none."""
        number, reader = 0, Reader(section)
        if section.name not in self._counts:
            return
        try:
            with self._archive.open(_member(section)) as member:
                for line in iter(partial(member.readline, _LONGEST_LINE), b""):
                    number += 1
                    section.check(record := reader.record(line))
                    yield record
        except (InputError, LookupError, TypeError, ValueError, AttributeError, OSError, *_DAMAGE) as error:
            raise damaged(section, f"record {number}: {str(error)[:200].rstrip('.')}") from error
        if number != self._counts[section.name]:
            raise damaged(section, f"it has {number} of {self._counts[section.name]} records")


class Reader:
    """Turns a section's lines into records that fit its table."""

    def __init__(self, section: Section) -> None:
        self._types = {name: _types_of(name, column) for name, column in section.columns.items()}
        self._binary = [name for name, types in self._types.items() if bytes in types]
        # A file from before a column existed leaves it out.
        self._absent = {
            name: None if column.nullable else False
            for name, column in section.columns.items()
            if column.nullable or (column.server_default is not None and bool in self._types[name])
        }

    def record(self, line: bytes | str) -> Record:
        given = self._absent | json.loads(line)
        if odd := given.keys() ^ self._types.keys():
            raise ValueError(f"the field {min(odd)[:40]!r} is missing or unknown")
        for name in self._binary:
            given[name] = given[name] and b64decode(given[name], validate=True)
        for name, types in self._types.items():
            if type(given[name]) not in types:
                raise ValueError(f"{name} has the wrong type")
        return {name: given[name] for name in self._types}


@contextmanager
def opened(file: Path | IO[bytes]) -> Iterator[SetupFile]:
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE as error:
        raise _no_setup() from error
    except OSError as error:
        raise InputError(
            "unreadable", f"The set-up cannot be read ({error.strerror}). Check its path."
        ) from error
    with archive:
        yield SetupFile(archive)


def damaged(section: Section, cause: str) -> InputError:
    return InputError("bad_setup", f"The set-up's {section.name} cannot be used ({cause}). Export it again.")


def _no_setup() -> InputError:
    return InputError(
        "bad_setup", "This is no set-up, or it is cut short. Give a file that `inkroute export` wrote."
    )


def _member(section: Section) -> str:
    return f"{section.name.replace(' ', '_')}.jsonl"


def _types_of(name: str, column: sa.Column[Any]) -> set[type]:
    stored = getattr(column.type, "impl_instance", column.type)
    own = {dict, list} if isinstance(stored, sa.JSON) else {str if name == "sender" else stored.python_type}
    return own | ({type(None)} if column.nullable else set())
