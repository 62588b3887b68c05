"""What the imports of all three lists share: their options, their report, and a row's department."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, Final, Literal, NamedTuple, get_args

import sqlalchemy as sa

from inkroute.catalog.directory import departments
from inkroute.catalog.records import audit
from inkroute.common.strings import printable
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.directory.departments import new_names
from inkroute.mailroom.lists.table import Row, Source, Table
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import as_department, checked_department, slip_of
from inkroute.text.folding import fold

Outcome = Literal["rejected", "note", "removed", "changed", "added", "unchanged"]
OUTCOMES: Final[tuple[Outcome, ...]] = get_args(Outcome)
MOST_SHOWN = 1000
"""Of the rows with one outcome."""
_MOST_DEPARTMENTS, _MOST_WARNINGS = 10_000, 20


@dataclass(frozen=True)
class Options:
    """`to` is the department of rows that name none. `replace` removes the entries that the file lacks."""

    dry_run: bool = False
    replace: bool = False
    skip_rejected: bool = False
    to: str | None = None


class Item(NamedTuple):
    """An entry that is removed has no `row`."""

    row: int | None
    outcome: Outcome
    entry: str
    message: str = ""


@dataclass
class Report:
    """What an import did, or unless `stored` would do. `items` are the first of each outcome that is news."""

    source: str
    options: Options
    stored: bool = False
    counts: Counter[Outcome] = field(default_factory=Counter)
    items: list[Item] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    other_columns: list[str] = field(default_factory=list)
    new_departments: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, source: Source, table: Table, options: Options) -> "Report":
        columns = {name: [table.titles[place] for place in own] for name, own in table.places.items()}
        others = [title for place, title in table.others.items() if table.titles[place]]
        return cls(source.name, options, columns=columns, other_columns=others)

    def add(self, row: int | None, outcome: Outcome, entry: str, message: str = "") -> None:
        self.counts[outcome] += 1
        if outcome != "unchanged" and self.counts[outcome] <= MOST_SHOWN:
            self.items.append(Item(row, outcome, printable(entry[:200]), message))

    @property
    def rows(self) -> list[Item]:
        """The `items` in the order of the file."""
        return sorted(self.items, key=lambda item: (item.row or math.inf, item.entry))

    @property
    def error(self) -> InputError | None:
        """Why the list cannot be stored."""
        if not (rejected := self.counts["rejected"]) or self.options.skip_rejected:
            return None
        first = next(each for each in self.rows if each.outcome == "rejected")
        return InputError(
            "rows_rejected",
            f"Nothing was imported from {self.source}, since {rejected:,} "
            f"row{'s are' if rejected > 1 else ' is'} rejected. Row {first.row}: {first.message}",
        )

    @property
    def is_to_be_stored(self) -> bool:
        return not (self.options.dry_run or self.error)

    def check_replacing(self, entries: int) -> None:
        """A failed export, or a rejected row, must not take entries off the list."""
        if self.options.replace and not self.error and (not entries or self.counts["rejected"]):
            cause = "has rejected rows" if self.counts["rejected"] else "has no rows"
            raise InputError(
                "not_whole", f"{self.source} {cause}, so it cannot replace the whole list. Export it again."
            )

    def check_unchanged(self, compared_with: object, present: object) -> None:
        """The comparing is done with no lock held, so a colleague may have made it untrue."""
        if compared_with != present:
            raise ConflictError(
                "import_overtaken",
                f"The list was changed while {self.source} was compared with it, so nothing was imported. "
                "Run the import again.",
            )

    def record(self, db: sa.Connection, action: str, actor: str) -> None:
        """Call it in the transaction that puts the import in force."""
        counts: dict[str, int] = {
            name: self.counts[name] for name in ("added", "changed", "removed", "rejected")
        }
        audit.record(db, actor, action, self.source, **counts)
        self.stored = True

    def to_json(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "error": self.error and self.error.to_json(),
            "stored": self.stored,
            **{name: self.counts[name] for name in OUTCOMES if name != "note"},
            "rows": [each._asdict() for each in self.rows],
            "columns": self.columns,
            "other_columns": self.other_columns,
            "new_departments": self.new_departments,
            "warnings": self.warnings,
        }


class Departments:
    """The stored name for each spelling of a department in a list."""

    def __init__(self, services: Services, table: Table, report: Report, needed: bool = True) -> None:
        self._services, self._table, self._report, self._needed = services, table, report, needed
        self._names: dict[str, str | InputError] = {}
        self._new: set[str] = set()
        if needed and "department" not in table.places and not report.options.to:
            raise InputError(
                "no_header",
                f"{report.source} has no column `department`. Give a column that title, "
                "or send all its entries to one department with --to.",
            )

    def of(self, row: Row) -> str:
        """Empty only if none is needed."""
        typed = self._table.cell(row, "department") or self._report.options.to or ""
        if typed not in self._names:
            if len(self._names) == _MOST_DEPARTMENTS:
                raise InputError("bad_department", "The list names too many departments. Check the column.")
            try:
                self._names[typed] = self._stored(typed)
            except InputError as error:
                self._names[typed] = error
        if isinstance(name := self._names[typed], InputError):
            raise InputError(name.code, name.message)
        return name

    def announce(self, used: Collection[str]) -> None:
        """Put the new ones in the report, and warn of those that are a slip away from a known one."""
        self._report.new_departments = new = sorted(self._new.intersection(used))
        near = new_names(self._services, new[:_MOST_WARNINGS])
        self._report.warnings += [each.warning for each in near if slip_of(each.name, [each.nearest])]

    def admit(self, db: sa.Connection, actor: str) -> None:
        for name in self._report.new_departments:
            departments.admit(db, name, actor)

    def _stored(self, typed: str) -> str:
        name = departments.spelling(typed)
        if name in ("", REVIEW):
            if self._needed:
                raise InputError("bad_department", "It has no department. Give it one, or leave the row out.")
            return name
        # Letters of another script would be dropped, and two departments made one.
        if fold(name).isascii() and name != as_department(name) and not _can_be_a_name(name):
            name = as_department(fold(name))
        with self._services.catalog.reading() as db:
            found = departments.find(db, name)
        if found:
            return departments.check_open(found)
        self._new.add(checked_department(name))
        return name


def _can_be_a_name(name: str) -> bool:
    try:
        return bool(checked_department(name))
    except InputError:
        return False
