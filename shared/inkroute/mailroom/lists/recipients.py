"""Importing the people and units that mail is addressed to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from inkroute.catalog.directory import changes, recipients
from inkroute.catalog.directory.recipients import Recipient
from inkroute.errors import InputError
from inkroute.mailroom.directory.recipients import checked_recipient, identity
from inkroute.mailroom.lists.departments import Departments
from inkroute.mailroom.lists.files import Source
from inkroute.mailroom.lists.report import Options, Report
from inkroute.mailroom.lists.table import Column, Table, open_table
from inkroute.mailroom.services import Services
from inkroute.routing.recipients import Listed

_MOST_ROWS = 100_000
_COLUMNS = {
    "name": Column.titled("name", "recipient"),
    "first name": Column.titled("first_name"),
    "last name": Column.titled("last_name"),
    "department": Column.titled("department", "team"),
}
_Namesakes = dict[object, dict[str, tuple[int, Listed]]]
"""For each `identity`, the row of each department that has somebody of that name."""


def import_list(services: Services, source: Source, options: Options, actor: str) -> Report:
    """Add and move recipients, all of them or none. A name in several departments is several people's."""
    with open_table(source, _COLUMNS, "name", "last name", most_rows=_MOST_ROWS) as table:
        report, wanted = Report.of(source, table, options), _Namesakes()
        departments = Departments(services, table, report)
        for row, each in _read(table, departments, report):
            namesakes = wanted.setdefault(identity(each.name, each.key), {})
            if namesakes and each.department not in namesakes:
                first = min(namesakes.values())[0]
                message = f"Row {first} has this name too. Their mail waits, unless it names a listed unit."
                report.add(row, "note", each.name, message)
            namesakes.setdefault(each.department, (row, each))
    report.check_replacing(len(wanted))
    departments.announce({name for namesakes in wanted.values() for name in namesakes})
    with services.catalog.reading() as db:
        revision, stored = recipients.revision(db), recipients.listing(db)
    added, moved, gone = _compare(wanted, stored, report)
    if report.is_to_be_stored:
        with services.catalog.writing() as db:
            departments.admit(db, actor)
            changes.lock(db)
            report.check_unchanged(revision, recipients.revision(db))
            recipients.change_many(db, added, moved, gone, actor)
            report.record(db, "recipient.import", actor)
    return report


def _read(table: Table, departments: Departments, report: Report) -> Iterator[tuple[int, Listed]]:
    for row in table.rows:
        name, first, last = (table.cell(row, each) for each in ("name", "first name", "last name"))
        # Beside "Vorname", a column "Name" holds the surname.
        name = (
            name if name and (last or first in name.replace(",", " ").split()) else f"{first} {name or last}"
        )
        try:
            table.check_width(row)
            yield row.number, Listed(*checked_recipient(name), departments.of(row))
        except InputError as error:
            report.add(row.number, "rejected", name.strip(), error.message)


def _compare(
    wanted: _Namesakes, stored: Sequence[Recipient], report: Report
) -> tuple[list[Listed], dict[Recipient, str], list[Recipient]]:
    """Those to add, the new department of some, and those to remove."""
    known = defaultdict(list)
    for each in stored:
        known[identity(each.name, each.key)].append(each)
    added, moved, gone = list[Listed](), dict[Recipient, str](), list[Recipient]()
    for who, namesakes in wanted.items():
        own = known.pop(who, [])
        left = [each for each in own if each.department not in namesakes]
        for to, (row, listed) in namesakes.items():
            if any(each.department == to for each in own):
                report.add(row, "unchanged", listed.name)
            elif left:
                moved[was := left.pop()] = to
                report.add(
                    row, "changed", listed.name, f"Their mail goes to {to}, no longer to {was.department}."
                )
            else:
                added.append(listed)
                report.add(row, "added", listed.name, f"Their mail goes to {to}.")
        # A part of the staff list says nothing of a namesake elsewhere.
        gone += left * report.options.replace
    gone += [each for own in known.values() for each in own if report.options.replace]
    for each in gone:
        report.add(None, "removed", each.name, f"Their mail went to {each.department}.")
    return added, moved, gone
