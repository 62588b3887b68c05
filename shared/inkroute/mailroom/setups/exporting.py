"""Writing the set-up in force to a file."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import sqlalchemy as sa

from inkroute.catalog.records import audit
from inkroute.errors import InputError
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups import file
from inkroute.mailroom.setups.sections import DEPARTMENTS, SECTIONS, Record, Section
from inkroute.routing.departments import is_a_name
from inkroute.settings import Settings


def export(services: Services, out: IO[bytes], actor: str) -> dict[str, int]:
    """The set-up as it is at one moment. Gives the number of records of each section that is shown."""
    # A model that has seen erased mail must not leave the house.
    learning.refresh(services)
    with services.catalog.snapshot() as db:
        sections = ((each, _records(db, each)) for each in SECTIONS)
        counts = file.write(out, sections, routing_settings(services.settings))
    shown = {section.name: counts[section.name] for section in SECTIONS if section.label}
    with services.catalog.writing() as db:
        audit.record(db, actor, "setup.export", "set-up", **shown)
    return shown


def export_to(services: Services, path: Path, actor: str) -> dict[str, int]:
    """The file is whole or not there, and only its owner can read it."""
    try:
        with tempfile.TemporaryDirectory(prefix=".inkroute-", dir=path.parent) as folder:
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as out:
                counts = export(services, out, actor)
                out.flush()
                os.fsync(out.fileno())
            Path(out.name).replace(path)
    except OSError as error:
        raise InputError(
            "unwritable", f"{path} cannot be written ({error.strerror}). Name another file."
        ) from error
    return counts


def routing_settings(settings: Settings) -> Record:
    """They do not travel, but the same set-up routes otherwise where they differ."""
    return {name: str(getattr(settings, name)) for name in ("method", "ocr", "separator_blank")}


def _records(db: sa.Connection, section: Section) -> Iterator[Record]:
    # A key of an earlier release could name any text as its department. No mail can go there.
    return (each for _, each in section.rows(db) if section is not DEPARTMENTS or is_a_name(each["name"]))
