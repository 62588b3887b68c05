"""The sections of a set-up. Each is a table, whose rows travel as records without the ids of one home.

A new column of such a table travels with no further code. A new table needs a line in `SECTIONS`, or else one
in the test that lists the tables which are no set-up.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final, get_args

import sqlalchemy as sa

from inkroute.catalog.directory import references, sorted_mail
from inkroute.catalog.directory.senders import Standing
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.directory import (
    departments,
    former_names,
    learnt,
    learnt_files,
    listed_references,
    recipients,
    rules,
)
from inkroute.common.imaging import decode_png
from inkroute.common.strings import checked_name
from inkroute.learning.model import Learnt
from inkroute.names import KINDS
from inkroute.recognition.packing import unpack
from inkroute.routing import parse_rules
from inkroute.routing.departments import checked_department
from inkroute.senders.records import CLUE_KINDS, LABELS

Record = dict[str, Any]

_OF_ONE_HOME = ("created_by", "created_at", "document_id")
_ROWS_AT_ONCE = 200


@dataclass(frozen=True)
class Section:
    """Records with the same `key` are one in any home, and several may have it unless it is `unique`.

    The columns in `without` stay behind, and `sender_id` travels as the sender's name, in `sender`.
    `label` says which record is meant, and `check` raises if one cannot be used. A section without a label is
    a detail of another, and is not shown. `source` selects the rows in force, if that is not all of them.
    """

    name: str
    table: sa.Table
    key: tuple[str, ...]
    label: Callable[[Record], str] | None
    check: Callable[[Record], object] = len
    without: tuple[str, ...] = ("id",)
    unique: bool = True
    source: Callable[[sa.Select[Any]], sa.Select[Any]] = lambda query: query

    @cached_property
    def columns(self) -> dict[str, sa.Column[Any]]:
        """By the name of their field."""
        left_out = (*self.without, *_OF_ONE_HOME)
        return {
            each.name.replace("sender_id", "sender"): each
            for each in self.table.c
            if each.name not in left_out
        }

    @property
    def sender_field(self) -> str | None:
        """The field that says whose a record is."""
        named = "name" if self.table in (directory.senders, directory.samples) else None
        return "sender" if "sender" in self.columns else named

    def rows(self, db: sa.Connection) -> Iterator[tuple[list[Any], Record]]:
        """The primary key and the record of each row, oldest first where that matters to routing."""
        names, primary = list(self.columns), list(self.table.primary_key)
        fields = [
            directory.senders.c.name if name == "sender" else each for name, each in self.columns.items()
        ]
        rows = self.table.outerjoin(directory.senders) if "sender" in names else self.table
        query = self.source(
            sa.select(*fields, *(each.label(f"key_{each.name}") for each in primary))
            .select_from(rows)
            .order_by(*primary)
        )
        for row in db.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE}):
            yield list(row[len(names) :]), dict(zip(names, row, strict=False))
        if self.table is learnt_files:
            yield from (([], {"digest": digest, "sender": None}) for digest in sorted_mail.digests(db))


def _among(value: object, allowed: tuple[object, ...]) -> None:
    if value not in allowed:
        raise ValueError(f"{str(value)[:40]!r} is not known")


def _check_department(record: Record) -> None:
    checked_department(record["name"])
    if not 0 <= (record["retention_days"] or 0) < 2**31:
        raise ValueError("retention_days is out of range")


def _check_name(record: Record) -> None:
    _among(record["name"], (checked_name(record["name"]),))


def _check_sample(record: Record) -> None:
    _among(record["kind"], KINDS)
    _among(record["id"].isalnum(), (True,))


def _check_clue(record: Record) -> None:
    _among(record["kind"], CLUE_KINDS)
    _among(record["standing"], (None,) if record["sender"] else (*get_args(Standing), "restored"))


def _check_reference(record: Record) -> None:
    _among(type(json.loads(record["details"])), (dict,))


def _check_learnt(record: Record) -> None:
    Learnt.from_bytes(record["model"])
    _among({"documents", "departments", "too_few", "precision"} <= record["report"].keys(), (True,))


def _clue(record: Record) -> str:
    return f"{record['sender'] or record['standing']}: {LABELS[record['kind']]} {record['value']}"


DEPARTMENTS: Final = Section(
    "departments", departments, ("name",), lambda r: r["name"], _check_department, ("id", "declared")
)
FORMER_NAMES: Final = Section(
    "former names", former_names, ("name",), lambda r: f"{r['name']} means {r['department']}"
)
SENDERS: Final = Section("senders", directory.senders, ("name",), lambda r: r["name"], _check_name)
MARKS: Final = Section(
    "marks", directory.samples, ("id",), lambda r: f"{r['name']}: {r['kind']}", _check_sample, ("is_new",)
)
REFERENCES: Final = Section(
    "references",
    listed_references,
    ("key",),
    lambda r: r["reference"],
    _check_reference,
    ("since", "until", "edited"),
    source=lambda query: query.where(references.COUNTED),
)
RULES: Final = Section(
    "rules",
    rules,
    (),
    lambda r: f"{len(parse_rules(r['text']))} in all",
    lambda r: parse_rules(r["text"]),
    ("version",),
    source=lambda query: query.order_by(None).order_by(rules.c.version.desc()).limit(1),
)
LEARNING: Final = Section(
    "learning",
    learnt,
    (),
    lambda r: f"from {r['report']['documents']} sorted documents",
    _check_learnt,
    ("version", "in_force", "follows_decisions", "erasures"),
    source=lambda query: query.where(learnt.c.in_force),
)
# With these a trial in the new home knows which files were learnt from.
EXAMPLES: Final = Section("examples", learnt_files, ("digest", "sender"), None, unique=False)

SECTIONS: Final = (
    DEPARTMENTS,
    FORMER_NAMES,
    SENDERS,
    MARKS,
    Section("crops", directory.sample_crops, ("sample_id",), None, lambda r: decode_png(r["png"])),
    Section(
        "descriptors", directory.sample_descriptors, ("sample_id", "model"), None, lambda r: unpack(r["data"])
    ),
    Section(
        "evidence",
        directory.clues,
        ("sender", "kind", "value", "sample_id"),
        _clue,
        _check_clue,
        unique=False,
    ),
    Section("recipients", recipients, ("key",), lambda r: r["name"], _check_name, unique=False),
    REFERENCES,
    RULES,
    LEARNING,
    EXAMPLES,
)
"""Each after those that it refers to."""
