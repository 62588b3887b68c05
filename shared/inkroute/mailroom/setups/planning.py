"""Comparing the file of a set-up with what is in force. The changes wait on disk, so memory stays small."""

import hashlib
import json
import sqlite3
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import departments
from inkroute.catalog.records import retention
from inkroute.mailroom.setups.file import Reader, SetupFile, as_line, damaged
from inkroute.mailroom.setups.sections import (
    DEPARTMENTS,
    FORMER_NAMES,
    LEARNING,
    MARKS,
    SECTIONS,
    SENDERS,
    Record,
    Section,
)

Outcome = Literal["added", "changed", "removed", "unchanged", "kept"]
"""What is `kept` is here and not in the file."""

_MOST_SHOWN = 50
"""Of the records of one section with one outcome."""


class Change(NamedTuple):
    """`id` is the primary key of the stored row, unless it is to be added."""

    outcome: Outcome
    id: list[Any]
    record: Record


@dataclass
class Report:
    """What an import does, or did if it is `stored`. Imports with one `revision` make the same changes."""

    counts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    changes: list[dict[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    revision: int = 0
    stored: bool = False

    @property
    def is_empty(self) -> bool:
        return self.revision == 0

    def add(self, section: Section, outcome: Outcome, what: Callable[[], str]) -> None:
        if section.label:
            self.counts[section.name][outcome] += 1
            if outcome not in ("unchanged", "kept") and self.counts[section.name][outcome] <= _MOST_SHOWN:
                self.changes.append({"part": section.name, "outcome": outcome, "what": what()})

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"counts": {section: dict(counts) for section, counts in self.counts.items()}}


class Plan:
    """The changes that make this home's set-up hold the file's, and if it is to `replace` nothing else.

    `renamed_departments` and `renamed_senders` come first, and give the file's name for a name of ours.
    `default_days` is how long mail is kept here, unless its department says otherwise.
    """

    def __init__(self, db: sa.Connection, file: SetupFile, replace: bool, default_days: int | None) -> None:
        # With no name, SQLite uses a temporary file that nobody else can open.
        self._disk = sqlite3.connect("")
        self._disk.execute("CREATE TABLE changes (section, outcome, id, record)")
        self.report, self.seen = Report(), departments.listing(db)
        self._replace, self._default_days, self._days = replace, default_days, retention.own_days(db)
        try:
            self._match_departments(file)
            self._their_senders = {each["name"]: each["own_id"] for each in file.records(SENDERS)}
            self.renamed_senders = _renamed_senders(db, file, self._their_senders)
            for section, renamed in (
                (DEPARTMENTS, self.renamed_departments),
                (SENDERS, self.renamed_senders),
            ):
                for old, new in renamed.items():
                    self._count(section, f"{old} {new}")
                    what = partial("{} becomes {}, with its stored mail".format, old, new)
                    self.report.add(section, "changed", what)
            for section in SECTIONS:
                self._compare(db, file, section)
        except BaseException:
            self.close()
            raise

    def changes(self, section: Section, *outcomes: Outcome) -> Iterator[Change]:
        """In the order of the file. A record that is to be removed has no pictures or arrays."""
        reader = Reader(section)
        for outcome, id_, line in self._disk.execute(
            "SELECT outcome, id, record FROM changes WHERE section = ? ORDER BY rowid", [section.name]
        ):
            if outcome in outcomes:
                read = json.loads if outcome == "removed" else reader.record
                yield Change(outcome, json.loads(id_), read(line))

    def close(self) -> None:
        self._disk.close()

    def _match_departments(self, file: SetupFile) -> None:
        """A rename or merge that was made here stands, and one that was made there is made here too."""
        here = {name: each.name for each in self.seen for name in (each.name, *each.former)}
        self._meant = {
            each["name"]: here.get(each["name"]) or each["name"] for each in file.records(DEPARTMENTS)
        }
        self.renamed_departments: dict[str, str] = {}
        for each in file.records(FORMER_NAMES):
            if each["department"] not in self._meant or each["name"] in self._meant:
                raise damaged(FORMER_NAMES, f"{each['name'][:80]!r} is none")
            ours, now = here.get(each["name"]), self._meant[each["department"]]
            if ours and ours == each["name"] and ours not in self._meant.values():
                self.renamed_departments[ours] = now
        self._taken = {*here, *self._meant.values()}
        self.report.warnings += [
            f"The file's department {name} is called {now} here."
            for name, now in self._meant.items()
            if name != now
        ]

    def _given(self, file: SetupFile, section: Section) -> Iterator[Record]:
        """The file's records, under the names that they will have here."""
        whose = section.sender_field
        for record in file.records(section):
            if whose and record[whose] is not None and record[whose] not in self._their_senders:
                raise damaged(section, f"the sender {record[whose][:80]!r} is not in the file")
            if name := record.get("department"):
                if name not in self._meant:
                    raise damaged(section, f"the department {name[:80]!r} is not in the file")
                record["department"] = self._meant[name]
            if section is DEPARTMENTS and self._meant[record["name"]] != record["name"]:
                continue
            if section is DEPARTMENTS:
                self._keep_longer(record)
            if section is LEARNING:
                record["report"] |= {"imported": True}
            if section is not FORMER_NAMES or record["name"] not in self._taken:
                yield record

    def _keep_longer(self, department: Record) -> None:
        """An import must not delete mail, so it shortens no retention."""
        name, theirs = department["name"], department["retention_days"]
        ours = [days for each, days in self._days.items() if self.renamed_departments.get(each, each) == name]
        department["retention_days"] = retention.longest([theirs, *ours], self._default_days)
        if department["retention_days"] != theirs:
            self.report.warnings.append(
                f"{name} keeps its mail longer here than in the file. That stays as it is."
            )

    def _stored(self, db: sa.Connection, section: Section) -> Iterator[tuple[str, str, str]]:
        """The key, the record and the primary key of each row, as it is after the renames."""
        whose, ours = section.sender_field, {each.name for each in self.seen}
        for id_, record in section.rows(db):
            if whose:
                record[whose] = self.renamed_senders.get(record[whose], record[whose])
            if name := record.get("department"):
                record["department"] = self.renamed_departments.get(name, name)
            if section is DEPARTMENTS and (now := self.renamed_departments.get(record["name"])):
                if now in ours:
                    continue
                ours.add(now)
                record["name"] = now
            if section is LEARNING:
                record["report"] |= {"imported": True}
            yield _key(section, record), _brief(record), as_line(id_)

    def _compare(self, db: sa.Connection, file: SetupFile, section: Section) -> None:
        disk = self._disk
        disk.executescript(
            "DROP TABLE IF EXISTS stored; DROP TABLE IF EXISTS given;"
            "CREATE TABLE stored (key, record, id); CREATE TABLE given (key PRIMARY KEY) WITHOUT ROWID"
        )
        disk.executemany("INSERT INTO stored VALUES (?, ?, ?)", self._stored(db, section))
        disk.execute("CREATE INDEX by_key ON stored (key)")
        for record in self._given(file, section):
            key, brief = _key(section, record), _brief(record)
            if section.unique and not disk.execute("INSERT OR IGNORE INTO given VALUES (?)", [key]).rowcount:
                raise damaged(section, f"{key[:80]} is there twice")
            alike = disk.execute("SELECT rowid, record, id FROM stored WHERE key = ?", [key]).fetchall()
            if not alike:
                self._note(section, "added", "[]", record)
                continue
            row, was, id_ = min(alike, key=lambda each: each[1] != brief)
            disk.execute("DELETE FROM stored WHERE rowid = ?", [row])
            if was == brief:
                self.report.add(section, "unchanged", str)
            else:
                self._note(section, "changed", id_, record, json.loads(was))
        for was, id_ in disk.execute("SELECT record, id FROM stored"):
            # Departments hold mail, and the descriptors of another model do no harm.
            if self._replace and section.label and section not in (DEPARTMENTS, FORMER_NAMES):
                self._note(section, "removed", id_, json.loads(was))
            else:
                self.report.add(section, "kept", str)

    def _note(
        self, section: Section, outcome: Outcome, id_: str, record: Record, was: Record | None = None
    ) -> None:
        line = as_line(record)
        self._disk.execute("INSERT INTO changes VALUES (?, ?, ?, ?)", [section.name, outcome, id_, line])
        self._count(section, outcome + line)
        self.report.add(section, outcome, lambda: _described(section, record, was))

    def _count(self, section: Section, change: str) -> None:
        self.report.revision = zlib.crc32(f"{section.name} {change}".encode(), self.report.revision) or 1


def _renamed_senders(db: sa.Connection, file: SetupFile, theirs: Mapping[str, str | None]) -> dict[str, str]:
    """Ours that the file has only under another name: with the same id, a same mark, or in other capitals."""
    ours = {each["name"]: each["own_id"] for _, each in SENDERS.rows(db)}
    gone, new = ours.keys() - theirs.keys(), theirs.keys() - ours.keys()

    def signs(ids: Mapping[str, str | None], names: set[str], marks: Iterator[Record]) -> dict[object, str]:
        found: dict[object, str] = {("name", name.casefold()): name for name in sorted(names)}
        found |= {("id", ids[name]): name for name in sorted(names) if ids[name]}
        return found | {("mark", each["id"]): each["name"] for each in marks if each["name"] in names}

    before, renamed = signs(ours, gone, (record for _, record in MARKS.rows(db))), dict[str, str]()
    for sign, name in signs(theirs, new, file.records(MARKS)).items():
        if sign in before and before[sign] not in renamed and name in new:
            renamed[before[sign]] = name
            new.remove(name)
    return renamed


def _key(section: Section, record: Record) -> str:
    return as_line([record[name] for name in section.key])


_brief = json.JSONEncoder(
    separators=(",", ":"), sort_keys=True, default=lambda data: hashlib.sha256(data).hexdigest()
).encode


def _described(section: Section, record: Record, was: Record | None) -> str:
    assert section.label
    label = section.label(record)
    if was is None:
        to = record.get("department") if section is not FORMER_NAMES else None
        return f"{label}, to {to}" if to else f"{label}, closed" if record.get("closed") else label
    if not section.key:
        return f"{label}, in place of {section.label(was)}"
    differing = (name for name in record if record[name] != was[name])
    return f"{label}: " + "; ".join(
        f"{name} {_shown(was[name])} becomes {_shown(record[name])}" for name in differing
    )


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)[:80]
