"""Finding routed mail that nobody has received, and the mistyped departments that hold some."""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog import api_keys
from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import department_names, learnt
from inkroute.catalog.mail import outbox
from inkroute.catalog.queries import any_row
from inkroute.catalog.schema.directory import departments
from inkroute.catalog.schema.mail import deliveries, documents
from inkroute.routing.departments import slip_of

_ROUTED = sa.select(documents.c.id).where(documents.c.status == "routed").order_by(documents.c.id)
_AUTOMATIC = documents.c.decided_by.is_(None)


def slips(db: sa.Connection, in_use: Collection[str]) -> list[str]:
    """The departments that were only ever a mistyped name.

    Such a one was made by naming it, and its name is a slip away from another's. Nothing leads to it any
    more, it is not among those `in_use`, nobody has sent mail there by hand, and it has received none.
    """
    rows = db.execute(sa.select(departments)).all()
    names = {row.name for row in rows if not row.declared and row.retention_days is None} - set(in_use)
    for column in department_names.leading_columns():
        if names:
            names -= set(db.scalars(sa.select(column).where(column.in_(names)).distinct()))
    if names:
        names -= {name for key in api_keys.listing(db) for name in key.departments}
        names -= {name for version in learnt.versions(db) for name in version.report["departments"]}
    others = {*(row.name for row in rows), *in_use} - names
    delivered = sa.exists().where(
        deliveries.c.document_id == documents.c.id, outbox.CURRENT, deliveries.c.state == "delivered"
    )
    mistyped = (name for name in sorted(names) if slip_of(name, others))
    return [
        name for name in mistyped if not any_row(db, documents.c.destination == name, ~_AUTOMATIC | delivered)
    ]


def in_departments(db: sa.Connection, names: Collection[str]) -> list[str]:
    return list(db.scalars(_ROUTED.where(documents.c.destination.in_(names)))) if names else []


def owed(
    db: sa.Connection, names: Collection[str], senders: Collection[str] | None = None, automatic: bool = False
) -> list[str]:
    """The mail whose delivery to these departments is pending or has failed; perhaps only some senders'."""
    unsent = (
        outbox.CURRENT,
        deliveries.c.state.in_(("pending", "failed")),
        deliveries.c.destination.in_(names),
    )
    query = _ROUTED.join(deliveries, deliveries.c.document_id == documents.c.id).where(*unsent)
    if senders is not None:
        query = query.where(documents.c.sender.in_(senders) | documents.c.sender.is_(None))
    return list(db.scalars(query.where(_AUTOMATIC) if automatic else query)) if names else []


def make_due(db: sa.Connection, ids: Collection[str]) -> None:
    locked = db.scalars(_ROUTED.where(documents.c.id.in_(ids), _AUTOMATIC).with_for_update()).all()
    db.execute(documents.update().where(documents.c.id.in_(locked)).values(reroute_due=True))


def due(db: sa.Connection, limit: int) -> list[str]:
    # LIKE keeps SQLite from the index on the status, which holds the whole archive.
    marked = sa.select(documents.c.id).where(
        documents.c.reroute_due == sa.true(), documents.c.status.like("routed")
    )
    return list(db.scalars(marked.limit(limit)))


def remove_if_empty(db: sa.Connection, name: str) -> bool:
    if any_row(db, documents.c.destination == name):
        return False
    db.execute(departments.delete().where(departments.c.name == name))
    owed = deliveries.update().where(
        deliveries.c.state.not_in(outbox.SETTLED), deliveries.c.destination == name
    )
    db.execute(owed.values(state="skipped", error=None, finished_at=NOW))
    return True
