"""Importing references. The rows are sorted on disk, so a million need no more memory than a thousand."""

import json
import re
import sqlite3
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import references
from inkroute.catalog.directory.references import BATCH
from inkroute.errors import InputError
from inkroute.facts.lexicon import phrases
from inkroute.facts.reference_keys import Entry
from inkroute.facts.references import KINDS, label_ending
from inkroute.mailroom.directory.references import checked_entry, why_unfindable
from inkroute.mailroom.lists.departments import Departments
from inkroute.mailroom.lists.files import Source, number_in
from inkroute.mailroom.lists.report import Options, Report
from inkroute.mailroom.lists.table import Column, Table, open_table
from inkroute.mailroom.services import Services
from inkroute.text.folding import words

_LONGEST_PAUSE = 0.1


class _Listed(NamedTuple):
    row: int
    entry: Entry


class _Changes(NamedTuple):
    """The `new` entries take the place of the `old`."""

    new: list[Entry]
    old: list[Entry]


def import_list(services: Services, source: Source, options: Options, actor: str) -> Report:
    """Add and update references, all of them or none. Mail is taken meanwhile, by the list as it was."""
    # With no name, SQLite uses a temporary file that nobody else can open.
    with closing(sqlite3.connect("")) as rows:
        with open_table(source, _COLUMNS, "reference") as table:
            report = Report.of(source, table, options)
            departments = Departments(services, table, report)
            rows.execute("CREATE TABLE rows (row, shape, key, reference, department, details, kind)")
            rows.executemany(
                "INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?, ?)", _read(table, departments, report)
            )
        rows.execute("CREATE INDEX sorted ON rows (shape, key, row)")
        _drop_repeats(rows, report)
        (count,) = rows.execute("SELECT count(*) FROM rows").fetchone()
        report.check_replacing(count)
        departments.announce([name for (name,) in rows.execute("SELECT DISTINCT department FROM rows")])
        if not report.is_to_be_stored:
            for shapes, listed in _batches(services, rows, options.replace):
                with services.catalog.reading() as db:
                    _compare(db, shapes, listed, report)
        elif count <= BATCH and not options.replace:
            with services.catalog.writing() as db:
                departments.admit(db, actor)
                references.lock(db)
                for shapes, listed in _batches(services, rows, False):
                    references.edit(db, *_compare(db, shapes, listed, report))
                report.record(db, "reference.import", actor)
        else:
            _store_in_batches(services, rows, report, departments, actor)
    return report


def kind_of(title: str) -> str | None:
    """What a column such as "Claim no." holds."""
    label, rest = label_ending(" ".join(words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))))
    # "Schaden*" takes in "Schadendatum" too.
    is_other = phrases("references.other").within(title.lower())
    return label if label in KINDS and len(rest.split()) < 2 and not is_other else None


def _is_numbered(title: str) -> bool:
    return bool(
        re.search(r"(n[or]|n[uú]m\w*|id|ref\w*|zeichen)\W*$|#", title, re.IGNORECASE) and kind_of(title)
    )


_COLUMNS = {
    "reference": Column(
        [*Column.titled("reference").titles, _is_numbered, kind_of, *Column.titled("id").titles]
    ),
    "department": Column.titled("department", "team"),
}


def _read(table: Table, departments: Departments, report: Report) -> Iterator[tuple[object, ...]]:
    (place,), others = table.places["reference"], table.others.items()
    kind = kind_of(table.titles[place])
    for row in table.rows:
        try:
            table.check_width(row)
            details = {title: row.cells[own] for own, title in others if row.cells[own]}
            entry = checked_entry(number_in(table.cell(row, "reference")), departments.of(row), details, kind)
        except InputError as error:
            report.add(row.number, "rejected", row.cells[place], error.message)
            continue
        if why := why_unfindable(entry):
            report.add(row.number, "note", entry.reference, why)
        yield row.number, *entry


def _drop_repeats(rows: sqlite3.Connection, report: Report) -> None:
    """The first row of a reference stands. One that gives it another department is rejected."""
    repeats = rows.execute(
        "SELECT later.rowid, later.row, later.reference, first.row, first.department, "
        "later.department != first.department, later.details != first.details "
        "FROM (SELECT shape, key, min(row) AS row FROM rows GROUP BY shape, key HAVING count(*) > 1) AS t "
        "CROSS JOIN rows AS first USING (shape, key, row) "
        "CROSS JOIN rows AS later ON (later.shape, later.key) = (t.shape, t.key) AND later.row > t.row"
    )
    dropped = []
    for id_, row, reference, first, department, contradicts, differs in repeats:
        dropped.append(id_)
        if contradicts:
            message = f"Row {first} sends the same reference to {department}. Keep one of the two."
            report.add(row, "rejected", reference, message)
        elif differs:
            report.add(
                row, "note", reference, f"Row {first} has the same reference, and its columns are used."
            )
    rows.executemany("DELETE FROM rows WHERE rowid = ?", zip(dropped))


def _batches(
    services: Services, rows: sqlite3.Connection, replace: bool
) -> Iterator[tuple[set[str], list[_Listed]]]:
    """Shapes, with all their rows. To `replace`, then the stored shapes that have none."""
    batch: list[_Listed] = []
    for _, alike in groupby(rows.execute("SELECT * FROM rows ORDER BY shape, key"), lambda row: row[1]):
        batch += [_Listed(row[0], Entry(*row[1:])) for row in alike]
        if len(batch) >= BATCH:
            yield {each.entry.shape for each in batch}, batch
            batch = []
    yield {each.entry.shape for each in batch}, batch
    stored, shapes = list[Entry](), set[str]()
    while replace:
        with services.catalog.reading() as db:
            stored = references.listing(db, stored[-1][:2] if stored else None)
        if not stored:
            return
        absent = "SELECT value FROM json_each(?) WHERE value NOT IN (SELECT shape FROM rows)"
        found = rows.execute(absent, [json.dumps([each.shape for each in stored])])
        # The entries of one shape may lie either side of a batch's end.
        if shapes := {shape for (shape,) in found} - shapes:
            yield shapes, []


def _compare(
    db: sa.Connection, shapes: set[str], listed: Sequence[_Listed], report: Report, number: int | None = None
) -> _Changes:
    """Report what these rows do to the stored entries of these shapes, in the import with this `number`."""
    stored = {each.key: each for each in references.with_shapes(db, shapes)}
    newer = references.edited_during(db, number, shapes) if number and stored else set()
    unlisted = defaultdict(list)
    for key in stored.keys() - {each.entry.key for each in listed}:
        unlisted[key.lstrip("0")].append(stored[key])
    changes = _Changes([], [])
    for row, entry in listed:
        was = stored.get(entry.key)
        if not was and len(alike := unlisted.get(entry.key.lstrip("0"), [])) == 1:
            # A spreadsheet has dropped its zeros, this time or the last.
            was = alike.pop()
            entry = (
                entry._replace(key=was.key, reference=was.reference)
                if len(was.key) > len(entry.key)
                else entry
            )
        if was and (was == entry or was.key in newer):
            report.add(row, "unchanged", entry.reference)
            continue
        changes.new.append(entry)
        changes.old.extend([was] if was else [])
        report.add(row, "changed" if was else "added", entry.reference, _news(was, entry))
    for was in (each for alike in unlisted.values() for each in alike if report.options.replace):
        if was.key not in newer:
            changes.old.append(was)
            report.add(None, "removed", was.reference, f"It went to {was.department}.")
    return changes


def _news(was: Entry | None, entry: Entry) -> str:
    if was is None:
        return f"It goes to {entry.department}."
    if was.department != entry.department:
        return f"It goes to {entry.department}, no longer to {was.department}."
    return "Its other columns have changed." if was.details != entry.details else "It is written otherwise."


def _store_in_batches(
    services: Services, rows: sqlite3.Connection, report: Report, departments: Departments, actor: str
) -> None:
    with services.catalog.writing() as db:
        number = references.begin_import(db)
    clear_leftovers(services, number)
    patterns: Counter[str] = Counter()
    for shapes, listed in _batches(services, rows, report.options.replace):
        with turn(services) as db:
            references.continue_import(db, number)
            new, old = _compare(db, shapes, listed, report, number)
            references.stage(db, number, new, old)
        patterns.update(references.pattern_changes(new, old))
    with services.catalog.writing() as db:
        departments.admit(db, actor)
        references.finish_import(db, number, patterns)
        report.record(db, "reference.import", actor)
    clear_leftovers(services, number)


def clear_leftovers(services: Services, number: int) -> None:
    with services.catalog.reading() as seen:
        for shapes in references.leftovers(seen, number):
            with turn(services) as db:
                references.lock(db)
                references.clear(db, number, shapes)


@contextmanager
def turn(services: Services) -> Iterator[sa.Connection]:
    """A transaction, and then a pause as long. SQLite has no queue, so other writers need the gaps."""
    with services.catalog.writing(durable=False) as db:
        began = time.monotonic()
        yield db
    if services.catalog.file:
        time.sleep(min(time.monotonic() - began, _LONGEST_PAUSE))
