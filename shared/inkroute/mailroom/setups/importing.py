"""Putting the file of a set-up in force: all of it, or nothing."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import IO, Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import (
    changes,
    department_names,
    departments,
    learnt,
    recipients,
    references,
    rules,
    samples,
    sender_names,
    senders,
)
from inkroute.catalog.queries import as_dict, for_each
from inkroute.catalog.records import audit, retention
from inkroute.catalog.schema import directory
from inkroute.common.batching import batched
from inkroute.errors import ConflictError
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom.directory import destinations, reorganising, sender_edits
from inkroute.mailroom.lists.references import clear_leftovers, turn
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups import file
from inkroute.mailroom.setups.exporting import routing_settings
from inkroute.mailroom.setups.planning import Plan, Report
from inkroute.mailroom.setups.sections import (
    DEPARTMENTS,
    FORMER_NAMES,
    LEARNING,
    MARKS,
    REFERENCES,
    RULES,
    SECTIONS,
    SENDERS,
    Record,
    Section,
)
from inkroute.routing import parse_rules

_AT_ONCE = 500
_TABLES = [section for section in SECTIONS if section not in (DEPARTMENTS, REFERENCES, RULES, LEARNING)]
"""The sections whose records are simply rows."""


def import_setup(
    services: Services,
    source: Path | IO[bytes],
    actor: str,
    *,
    replace: bool = False,
    approve: Callable[[Report], bool] = lambda _: True,
    revision: int | None = None,
) -> Report:
    """Add and update what the file has, if `approve` agrees. With `replace`, remove what it lacks.

    With the `revision` of an earlier report, any other changes than those are a conflict. Mail is taken
    meanwhile, by the set-up as it was. Afterwards, `upkeep` routes waiting mail again.
    """
    with file.opened(source) as given:
        with services.catalog.snapshot() as db:
            plan = Plan(db, given, replace, services.settings.retention_days)
            version = rules.latest_version(db)
        plan.report.warnings += _warnings(services, given, plan)
    with closing(plan):
        revisions.check(revision, plan.report.revision, "The set-up")
        if approve(plan.report) and not plan.report.is_empty:
            _store(services, plan, version, actor)
            plan.report.stored = True
        return plan.report


def _warnings(services: Services, given: file.SetupFile, plan: Plan) -> Iterator[str]:
    for name, value in routing_settings(services.settings).items():
        if (theirs := given.settings.get(name, value)) != value:
            differs = f"INKROUTE_{name.upper()} was {str(theirs)[:40]} there, and is {value} here"
            yield f"{differs}, so mail may be routed otherwise."
    listed = destinations.entries(services.settings)
    former = {each["department"] for each in given.records(FORMER_NAMES) if each["name"] in (listed or ())}
    new = (change.record for change in plan.changes(DEPARTMENTS, "added"))
    lacking = [
        each["name"] for each in new if not each["closed"] and each["name"] not in {*(listed or ()), *former}
    ]
    if lacking and not (listed is not None and listed.unlisted_collect):
        names = ", ".join(lacking[:20]) + ", …" * (len(lacking) > 20)
        where = destinations.file_of(services.settings).name
        yield f"Destinations do not travel. Give these departments one in {where}: {names}."


def _store(services: Services, plan: Plan, rules_version: int, actor: str) -> None:
    """The references are written first, but count only once the one transaction for all the rest ends."""
    staged = _stage_references(services, plan)
    try:
        with services.catalog.writing() as db:
            for name in plan.renamed_departments:
                department_names.lock_mail(db, name)
            if staged:
                references.finish_import(db, *staged)
            changes.lock(db)
            if (departments.listing(db), rules.latest_version(db)) != (plan.seen, rules_version):
                raise _changed()
            notes = _rename(services, db, plan, actor)
            if not any(plan.changes(RULES, "changed", "removed")):  # our own rules stay in force
                plan.report.warnings += notes
            _store_departments(services, db, plan, actor)
            _store_tables(db, plan, actor)
            _store_rules_and_learning(db, plan, actor)
            counts = {section: dict(each) for section, each in plan.report.counts.items()}
            audit.record(db, actor, "setup.import", "set-up", **counts)
    except sa.exc.IntegrityError as error:
        raise _changed() from error
    if staged:
        clear_leftovers(services, staged[0])
    sender_edits.learn_again(services, plan.renamed_senders, actor)


def _stage_references(services: Services, plan: Plan) -> tuple[int, Counter[str]] | None:
    """The number of their import, and what it does to the counts of their patterns."""
    if not any(plan.changes(REFERENCES, "added", "changed", "removed")):
        return None
    with services.catalog.writing() as db:
        number, patterns = references.begin_import(db), Counter[str]()
    clear_leftovers(services, number)
    for batch in batched(plan.changes(REFERENCES, "added", "changed", "removed"), references.BATCH):
        new = [Entry(**each.record) for each in batch if each.outcome != "removed"]
        keys, shapes = ({each.record[name] for each in batch} for name in ("key", "shape"))
        with turn(services) as db:
            references.continue_import(db, number)
            old = [each for each in references.with_shapes(db, shapes) if each.key in keys]
            references.stage(db, number, new, old)
        patterns.update(references.pattern_changes(new, old))
    return number, patterns


def _rename(services: Services, db: sa.Connection, plan: Plan, actor: str) -> list[str]:
    """Departments and senders, in the rules too. Returns notes on how the rules have changed."""
    notes: list[str] = []
    for old, new in plan.renamed_departments.items():
        if merging := departments.find(db, new) is not None:
            retention.keep_longer(db, old, new, services.settings.retention_days)
        (department_names.merge if merging else department_names.rename)(db, old, new)
        audit.record(db, actor, "department.merge" if merging else "department.rename", new, was=old)
        notes += reorganising.follow_in_rules(db, old, new, actor)
    for old, new in plan.renamed_senders.items():
        notes += sender_edits.rename_locked(db, senders.get(db, old), new, actor)
    return notes


def _store_departments(services: Services, db: sa.Connection, plan: Plan, actor: str) -> None:
    for outcome, _, record in plan.changes(DEPARTMENTS, "added", "changed"):
        if outcome == "added":
            _insert(db, DEPARTMENTS, [record | {"declared": True}], actor)
            continue
        name, found = record["name"], departments.find(db, record["name"])
        retention.set_days(db, name, record["retention_days"])
        if found and found.closed and not record["closed"]:
            departments.set_closed(db, name, False, actor)
        elif found and record["closed"] and not found.closed:
            reorganising.shut(services, db, name, actor)


def _store_tables(db: sa.Connection, plan: Plan, actor: str) -> None:
    touched: set[str | None] = set()
    for section in _TABLES:
        for batch in batched(plan.changes(section, "added", "changed"), _AT_ONCE):
            touched.update(each.record.get(section.sender_field or "") for each in batch)
            _insert(db, section, [each.record for each in batch if each.outcome == "added"], actor)
            for _, id_, record in (each for each in batch if each.outcome == "changed"):
                (row,) = _rows(db, section, [record])
                touched.add(_owner(db, section, id_))
                if not db.execute(section.table.update().where(_is(section, id_)).values(row)).rowcount:
                    raise _changed()
    for section in reversed(_TABLES):
        for _, id_, record in plan.changes(section, "removed"):
            touched.add(record.get(section.sender_field or ""))
            if section is not SENDERS:
                db.execute(section.table.delete().where(_is(section, id_)))
            elif (sender := senders.find(db, record["name"])) and [sender.id] == id_:
                sender_names.remove(db, sender, actor)
    samples.raise_revision(db)
    recipients.raise_revision(db)
    changes.note_senders(db, sorted(filter(None, touched)))
    changes.note(db)


def _store_rules_and_learning(db: sa.Connection, plan: Plan, actor: str) -> None:
    for outcome, _, record in plan.changes(RULES, "added", "changed", "removed"):
        text = "" if outcome == "removed" else record["text"]
        for name in parse_rules(text).destinations:
            departments.admit(db, name, actor, closed_too=True)
        rules.save(db, text, actor)
    for outcome, _, record in plan.changes(LEARNING, "added", "changed", "removed"):
        learnt.hand_over(db)
        if outcome == "removed":
            learnt.put_in_force(db, None)
        else:
            learnt.add(
                db, record["model"], record["report"], {}, learnt.erasures(db), actor, follows_decisions=False
            )


def _insert(db: sa.Connection, section: Section, records: list[Record], actor: str) -> None:
    own = {"created_by": actor, "created_at": NOW, "is_new": True}
    own = {name: value for name, value in own.items() if name in section.table.c}
    for_each(db, section.table.insert().values(own), _rows(db, section, records))


def _rows(db: sa.Connection, section: Section, records: list[Record]) -> list[Record]:
    """With the sender's id for their name. Whoever a record is of must exist."""
    if section is SENDERS or not (whose := section.sender_field):
        return records
    names, column = {each[whose] for each in records} - {None}, directory.senders.c
    ids = as_dict(db, sa.select(column.name, column.id).where(column.name.in_(names)))
    if len(ids) < len(names):
        raise _changed()
    if whose != "sender":
        return records
    return [
        {name: each[name] for name in each if name != whose} | {"sender_id": ids.get(each[whose])}
        for each in records
    ]


def _owner(db: sa.Connection, section: Section, id_: list[Any]) -> str | None:
    """Whose a mark was, before it is given to another sender."""
    return db.scalar(sa.select(section.table.c.name).where(_is(section, id_))) if section is MARKS else None


def _is(section: Section, id_: list[Any]) -> sa.ColumnElement[bool]:
    return sa.and_(*(column == value for column, value in zip(section.table.primary_key, id_, strict=True)))


def _changed() -> ConflictError:
    return ConflictError(
        "changed", "The set-up here was changed during the import, which stored nothing. Import again."
    )
