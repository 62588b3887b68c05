"""The departments that the rows of a list name."""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog.directory import departments
from inkroute.errors import InputError
from inkroute.mailroom.directory.departments import new_names
from inkroute.mailroom.lists.files import Row
from inkroute.mailroom.lists.report import Report
from inkroute.mailroom.lists.table import Table
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import as_department, checked_department, is_a_name
from inkroute.text.folding import fold

_MOST_DEPARTMENTS, _MOST_WARNINGS = 10_000, 20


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
        self._report.warnings += [each.warning for each in near if each.is_slip]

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
        if fold(name).isascii() and name != as_department(name) and not is_a_name(name):
            name = as_department(fold(name))
        with self._services.catalog.reading() as db:
            found = departments.find(db, name)
        if found:
            return departments.check_open(found)
        self._new.add(checked_department(name))
        return name
