"""The options of an import, and its report."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Final, Literal, NamedTuple, get_args

import sqlalchemy as sa

from inkroute.catalog.records import audit
from inkroute.common.strings import printable
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.lists.files import Source
from inkroute.mailroom.lists.table import Table

Outcome = Literal["rejected", "note", "removed", "changed", "added", "unchanged"]
OUTCOMES: Final[tuple[Outcome, ...]] = get_args(Outcome)
MOST_SHOWN = 1000
"""Of the rows with one outcome."""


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
