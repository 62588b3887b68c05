"""Importing a supplier master. A list sets what it states, and leaves what was learnt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from inkroute.catalog.directory import listed_senders, sender_names, senders
from inkroute.catalog.directory.listed_senders import Change, Known
from inkroute.catalog.directory.senders import StoredSender
from inkroute.common.strings import checked_name
from inkroute.errors import InputError
from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.letterhead import parts_of
from inkroute.facts.names import Name, has_paperwork, is_distinctive, parse_name
from inkroute.mailroom.directory import sender_edits, sender_examples, sender_profiles
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.lists.departments import Departments
from inkroute.mailroom.lists.files import Row, Source, number_in
from inkroute.mailroom.lists.report import Options, Report
from inkroute.mailroom.lists.table import Column, Table, open_table
from inkroute.mailroom.services import Services
from inkroute.senders.records import LABELS, Clue, ClueKind, clue_key

_MOST_ROWS = 100_000
"""They are stored in one transaction, which must not hold up mail for long."""
_ADDRESS = ("address", "house", "postcode", "town")
_COLUMNS = {
    "name": Column.titled("name", "sender"),
    "department": Column.titled("department", "team"),
    "id": Column.titled("id"),
    **{name: Column.titled(name, many=True) for name in (*_ADDRESS, *IDENTIFIERS, "file")},
}


@dataclass
class _Wanted:
    """What the rows of one sender say. `row` is the first of them, and `was` the sender who is stored."""

    row: int
    name: str
    department: str
    own_id: str
    clues: list[Clue] = field(default_factory=list)
    lessons: list[Lesson] = field(default_factory=list)
    was: StoredSender | None = None


def import_list(services: Services, source: Source, options: Options, actor: str) -> Report:
    """Add and update senders, all of them or none. A `file` is looked for beside a list that is a path."""
    if options.replace:
        raise InputError(
            "bad_option", "An import removes no sender, as that loses what was learnt. Leave that out."
        )
    with open_table(source, _COLUMNS, "name", most_rows=_MOST_ROWS) as table:
        report = Report.of(source, table, options)
        departments = Departments(services, table, report, needed=False)
        wanted = _read(services, source, table, departments, report)
    departments.announce({each.department for each in wanted})
    if "department" not in table.places and not options.to:
        report.warnings.append("The list has no column `department`, so it gives no sender one. Use --to.")
    with services.catalog.reading() as db:
        stored = senders.listing(db)
        known = listed_senders.clues_by_sender(db)
    _pair(wanted, stored, known)
    stated = {"name", *table.places, *(["line"] if table.places.keys() & set(_ADDRESS) else [])}
    planned = list(_changes(wanted, stored, known, stated, report))
    if report.is_to_be_stored:
        with services.catalog.writing() as db:
            renamed = [
                (each.was, new.name) for each, new in planned if each.was and each.was.name != new.name
            ]
            sender_names.lock_mail(db, *(was.name for was, _ in renamed))
            report.check_unchanged(stored, senders.listing(db))
            departments.admit(db, actor)
            for was, name in renamed:
                report.warnings += sender_edits.rename_locked(db, was, name, actor)
            listed_senders.store(db, [new for _, new in planned], actor)
            listed_senders.keep_departments(db, [n.was.id for n in wanted if n.was and n.department])
            for each, new in planned:
                for lesson in each.lessons:
                    for note in sender_examples.teach(db, replace(lesson, name=new.name), None, actor):
                        report.add(each.row, "note", new.name, note)
            report.record(db, "sender.import", actor)
        sender_edits.learn_again(services, {was.name: new for was, new in renamed}, actor)
    return report


def _read(
    services: Services, source: Source, table: Table, departments: Departments, report: Report
) -> list[_Wanted]:
    """Rows with one id, or with one name and no id, add up: a master has a row for each account."""
    found: dict[tuple[str, str], _Wanted] = {}
    for row in table.rows:
        try:
            table.check_width(row)
            if not table.cell(row, "name"):
                raise InputError(
                    "bad_name", "It has no name. Give the sender's name as their mail prints it."
                )
            name, own_id = checked_name(table.cell(row, "name")), number_in(table.cell(row, "id"))
            new = _Wanted(row.number, name, departments.of(row), own_id and checked_name(own_id))
            first = found.get(who := (new.own_id, "" if own_id else name.casefold()), new)
            _check_agreement(first, new)
            clues = list(_clues(table, row, name, report))
            first.lessons += [_lesson(services, source, file, name) for file in table.cells(row, "file")]
        except InputError as error:
            report.add(row.number, "rejected", table.cell(row, "name"), error.message)
            continue
        first.department = first.department or new.department
        found.setdefault(who, first).clues.extend(clues)
    return list(found.values())


def _check_agreement(first: _Wanted, later: _Wanted) -> None:
    if parse_name(first.name).key != parse_name(later.name).key:
        raise InputError(
            "bad_row", f"Row {first.row} gives this id to {first.name}. Give each sender their own."
        )
    if first.department and later.department not in ("", first.department):
        raise InputError(
            "bad_row",
            f"Row {first.row} sends this sender's mail to {first.department}. "
            "Keep one of the two, or if they are two senders, give each an id.",
        )


def _clues(table: Table, row: Row, name: str, report: Report) -> Iterator[Clue]:
    """What cannot be used is noted and left out. Only a wrong IBAN is a fault, since money follows it."""
    streets, house, postcode, town = (table.cells(row, each) for each in _ADDRESS)
    streets[-1:] = [" ".join((*streets[-1:], *house))]
    lines = (*(line for each in streets for line in each.splitlines()), " ".join((*postcode, *town)))
    typed: list[tuple[ClueKind, str]] = [("line", part) for line in lines for part in parts_of(line)]
    typed += [
        (kind, n.strip()) for kind in IDENTIFIERS for cell in table.cells(row, kind) for n in cell.split(";")
    ]
    if has_paperwork(name) and not is_distinctive(name):
        report.add(row.number, "note", name, "This name is on anybody's mail, so it cannot identify them.")
    else:
        typed.insert(0, ("name", name))
    for kind, value in typed:
        try:
            yield sender_edits.checked_clue(kind, number_in(value) if kind in ("tax", "phone") else value)
        except InputError as error:
            if kind == "iban" and any(map(str.isdigit, value)):
                raise InputError(
                    "bad_row", f"{value[:50]!r} is no valid IBAN. Correct it, or leave it out."
                ) from error
            report.add(
                row.number, "note", name, f"{value[:80]!r} cannot be the {LABELS[kind]}, and is left out."
            )


def _lesson(services: Services, source: Source, file: str, name: str) -> Lesson:
    if not isinstance(source.file, Path):
        raise InputError(
            "bad_row",
            "It names a file, which an upload cannot bring. Use the command line, or clear the cell.",
        )
    try:
        return sender_examples.prepare_file(services, source.file.parent / file.replace("\\", "/"), name)
    except InputError as error:
        raise InputError(error.code, f"{file}: {error.message}") from error


def _pair(
    wanted: Sequence[_Wanted], stored: Sequence[StoredSender], known: Mapping[int, list[Known]]
) -> None:
    """Find who each was: by id, by name, or as the only one who has their name in another spelling."""
    free = {each.id: each for each in stored}
    spellings = {
        n.id: {n.name, *(k.clue.value for k in known[n.id] if k.clue.kind == "name")} for n in stored
    }

    def names(sender: StoredSender) -> list[Name]:
        return [] if sender.own_id else [parse_name(each) for each in spellings[sender.id]]

    for theirs, own in (
        (lambda n: [n.own_id], lambda n: n.own_id),
        (lambda n: [n.own_id and n.own_id.lstrip("0")], lambda n: n.own_id.lstrip("0")),
        (lambda n: [n.name], lambda n: n.name),
        (lambda n: [n.name.casefold()], lambda n: n.name.casefold()),
        (names, lambda n: parse_name(n.name)),
        # Either side may lack the legal form.
        (names, lambda n: parse_name(n.name)._replace(form="")),
        (lambda n: [each._replace(form="") for each in names(n)], lambda n: parse_name(n.name)),
    ):
        having = defaultdict(set)
        for sender in free.values():
            for key in filter(None, theirs(sender)):
                having[key].add(sender.id)
        unpaired = [(each, own(each)) for each in wanted if not each.was]
        asking = Counter(key for _, key in unpaired)
        for each, key in unpaired:
            if asking[key] == len(having[key]) == 1:
                each.was = free.pop(having[key].pop(), None)


def _changes(
    wanted: Sequence[_Wanted],
    stored: Sequence[StoredSender],
    known: Mapping[int, list[Known]],
    stated: set[str],
    report: Report,
) -> Iterator[tuple[_Wanted, Change]]:
    """Listed evidence of the kinds that are `stated` gives way to the list's."""
    taken = Counter(each.name.casefold() for each in stored)
    for each in wanted:
        was, had = each.was, known[each.was.id] if each.was else []
        clues = {_sameness(clue): clue for clue in reversed(each.clues)}
        dropped = [n for n in had if n.listed and n.clue.kind in stated and _sameness(n.clue) not in clues]
        have = {_sameness(n.clue) for n in had}
        added = [clue for same, clue in reversed(clues.items()) if same not in have]
        # A name that a person gave stays until the list has another.
        keeps_name = was and not any(n.clue.kind == "name" for n in dropped)
        name = was.name if was and keeps_name else _free_name(each, taken)
        id_, to, own_id = (was.id, was.department, was.own_id or "") if was else (None, None, "")
        if each.department:
            to = sender_profiles.as_department(each.department)
        # The stored id stays if the list has none, or has only lost its zeros.
        if each.own_id and each.own_id.zfill(len(own_id)) != own_id:
            own_id = each.own_id
        new = Change(id_, name, to, own_id or None, added, [n.id for n in dropped])
        news = (
            _news(was, new, [n.clue for n in dropped]) if was else [f"Their mail goes to {to or 'review'}."]
        )
        report.add(each.row, "added" if not was else "changed" if news else "unchanged", name, " ".join(news))
        if news or each.lessons:
            yield each, new


def _sameness(clue: Clue) -> object:
    return parse_name(clue.value) if clue.kind == "name" else (clue.kind, clue_key(*clue))


def _free_name(sender: _Wanted, taken: Counter[str]) -> str:
    """Two senders may be called alike, but are stored under different names."""
    name = sender.name
    if not (sender.was and sender.was.name.casefold() == name.casefold()):
        while taken[name.casefold()]:
            name = f"{name} ({sender.own_id or sender.row})"
        taken[name.casefold()] += 1
    return name


def _news(was: StoredSender, new: Change, dropped: Sequence[Clue]) -> list[str]:
    news = [f"They were called {was.name}."] * (was.name != new.name)
    if was.department != new.department:
        news.append(
            f"Their mail goes to {new.department or 'review'}, no longer to {was.department or 'review'}."
        )
    if was.own_id != new.own_id:
        news.append(f"Their id is {new.own_id}" + (f", no longer {was.own_id}." if was.own_id else "."))
    for verb, clues in (("New", new.added), ("Dropped", dropped)):
        news += [f"{verb}: {', '.join(f'{LABELS[n.kind]} {n.value}' for n in clues)}."] * bool(clues)
    return news
