"""Every column that holds a department's name: finding names in them, and giving them another."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import changes, references
from inkroute.catalog.directory.recipients import raise_revision
from inkroute.catalog.mail import outbox, waiting
from inkroute.catalog.queries import as_dict
from inkroute.catalog.schema import tables
from inkroute.catalog.schema.access import api_keys
from inkroute.catalog.schema.directory import (
    departments,
    former_names,
    learnt,
    listed_references,
    recipients,
    senders,
    sorted_mail,
)
from inkroute.catalog.schema.mail import deliveries, documents, history
from inkroute.learning.model import Learnt

_UNDER_OTHER_TITLES = (documents.c.destination, documents.c.suggested, api_keys.c.departments)


def _columns() -> Iterator[sa.Column[Any]]:
    """Those that simply follow a rename. Deliveries, the history and what was learnt have their own ways."""
    yield from _UNDER_OTHER_TITLES
    for table in tables.tables.values():
        yield from (each for each in table.c if each.name == "department" or each.info.get("department"))


def leading_columns() -> list[sa.Column[Any]]:
    """Those by which mail can be sent to a department."""
    return [table.c.department for table in (senders, recipients, sorted_mail, listed_references)]


def list_sizes(db: sa.Connection) -> dict[str, dict[str, int]]:
    """How many senders, recipients and references each department has."""
    lists = {
        "senders": senders,
        "recipients": recipients,
        "references": sa.select(listed_references).where(references.COUNTED).subquery(),
    }
    sizes: dict[str, dict[str, int]] = {}
    for what, rows in lists.items():
        counted = sa.select(rows.c.department, sa.func.count()).group_by(rows.c.department)
        sizes[what] = as_dict(db, counted)
    return sizes


def lock_mail(db: sa.Connection, name: str) -> None:
    """Lock the documents that a change to this department rewrites, and then all that mail is routed by."""
    its = sa.select(documents.c.id).where((documents.c.destination == name) | (documents.c.suggested == name))
    db.execute(
        sa.select(sa.func.count()).select_from(its.order_by(documents.c.id).with_for_update().subquery())
    )
    changes.lock(db)


def rename(db: sa.Connection, old: str, new: str) -> None:
    db.execute(departments.update().where(departments.c.name == old).values(name=new, declared=True))
    db.execute(deliveries.update().where(deliveries.c.destination == old).values(destination=new))
    _replace(db, old, new, merged=False)


def merge(db: sa.Connection, source: str, into: str) -> None:
    """What has been delivered keeps the former name, so that a withdrawal goes to whoever has the mail."""
    db.execute(departments.delete().where(departments.c.name == source))
    db.execute(departments.update().where(departments.c.name == into).values(declared=True))
    db.execute(former_names.update().where(former_names.c.department == source).values(merged=True))
    column = deliveries.c
    unsent = deliveries.update().where(
        column.destination == source, column.event == "document.routed", column.state != "delivered"
    )
    failed = unsent.where(column.state == "failed", ~column.superseded)
    db.execute(failed.values(state="pending", attempts=0, due_at=NOW, finished_at=None))
    db.execute(unsent.values(destination=into))
    _replace(db, source, into, merged=True)


def release(db: sa.Connection, former: str, present: str) -> None:
    """Let a former name mean nothing any more, so that another department can have it."""
    db.execute(former_names.delete().where(former_names.c.name == former))
    db.execute(deliveries.update().where(deliveries.c.destination == former).values(destination=present))
    changes.note(db)


def _replace(db: sa.Connection, old: str, new: str, merged: bool) -> None:
    changes.note_senders(db, db.scalars(sa.select(senders.c.name).where(senders.c.department == old)).all())
    # A merge can settle any doubt between the two, and pools what was learnt of them.
    changes.note(db, keys=None if merged else waiting.department_keys(new))
    raise_revision(db)
    for column in _columns():
        if isinstance(column.type, sa.JSON):
            _replace_in_lists(db, column, old, new)
        else:
            _fold_rows(db, column, old, new)
            db.execute(column.table.update().where(column == old).values({column: new}))
    for column in (history.c.before, history.c.after):
        db.execute(history.update().where(column == old, history.c.action != "sender").values({column: new}))
    _replace_in_learnt(db, old, new)
    outbox.hasten(db)
    db.execute(former_names.insert().values(name=old, department=new, merged=merged, created_at=NOW))


def _replace_in_lists(db: sa.Connection, column: sa.Column[Any], old: str, new: str) -> None:
    key = list(column.table.primary_key)
    for listed, *id_ in db.execute(sa.select(column, *key).where(column.is_not(None))).all():
        if old in listed:
            row = column.table.update().where(sa.tuple_(*key) == tuple(id_))
            db.execute(row.values({column: sorted({*listed, new} - {old})}))


def _fold_rows(db: sa.Connection, column: sa.Column[Any], old: str, new: str) -> None:
    """Where both names have a row with the same key, keep that of `new`, and add the counts to it."""
    table, other = column.table, column.table.alias()
    for key in table.constraints:
        if isinstance(key, sa.PrimaryKeyConstraint | sa.UniqueConstraint) and column.name in key.columns:
            same = [each == other.c[each.name] for each in key.columns if each is not column]
            source = (other.c[column.name] == old, *same)
            sums = {
                each: each + sa.select(other.c[each.name]).where(*source).scalar_subquery()
                for each in table.c
                if each.info.get("summed")
            }
            if sums:
                db.execute(table.update().where(column == new, sa.exists().where(*source)).values(sums))
            db.execute(
                table.delete().where(column == old, sa.exists().where(other.c[column.name] == new, *same))
            )


def _replace_in_learnt(db: sa.Connection, old: str, new: str) -> None:
    for version, report in db.execute(sa.select(learnt.c.version, learnt.c.report)).all():
        if old in report["departments"]:
            sizes = dict(report["departments"])
            sizes[new] = sizes.get(new, 0) + sizes.pop(old)
            too_few = sorted({new if name == old else name for name in report["too_few"]})
            it = learnt.c.version == version
            model = Learnt.from_bytes(db.execute(sa.select(learnt.c.model).where(it)).scalar_one())
            renamed = report | {"departments": dict(sorted(sizes.items())), "too_few": too_few}
            db.execute(
                learnt.update().where(it).values(report=renamed, model=model.renamed(old, new).to_bytes())
            )
