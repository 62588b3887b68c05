"""Numbers for monitoring, for the inbox and for the backlog limit."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.documents import STATUSES, UNFINISHED
from inkroute.catalog.queries import as_dict
from inkroute.catalog.schema.directory import samples
from inkroute.catalog.schema.mail import deliveries, documents, steps
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.names import KINDS, PARTS
from inkroute.stages import STAGES

_UNFINISHED = documents.c.status.in_(UNFINISHED)
_BACKLOG = sa.select(sa.func.count()).where(_UNFINISHED, documents.c.bulk == sa.bindparam("bulk"))
_OVERDUE_SECONDS = 300.0
_NOT_TRIED = "It has been due for minutes, and has not been tried. Check that the delivery worker is running."


class Trouble(NamedTuple):
    """`delayed` is the pending mail that is held up, and `notices` the withdrawals and other news that are.

    `error` is the cause for the newest of all that is held up or has failed.
    """

    delayed: int = 0
    notices: int = 0
    error: str | None = None


def by_status(db: sa.Connection, within: float | None = None, scope: Scope = ALL_MAIL) -> dict[str, int]:
    """All documents, or those that finished `within` the last so many seconds. Only a stack's parts count."""
    column = documents.c
    wanted = [scope.condition(), *([] if within is None else [column.finished_at >= NOW - float(within)])]
    found = _tally(db, column.status, column.status.in_(STATUSES), *wanted)
    # Subtracted, so that each count can be made from one index.
    stacks = _tally(db, column.status, column.destination == PARTS, *wanted)
    return {status: found.get(status, 0) - stacks.get(status, 0) for status in STATUSES}


def waiting_for_a_person(db: sa.Connection) -> dict[str, int]:
    waiting = ("review", "failed")
    return dict.fromkeys(waiting, 0) | _tally(db, documents.c.status, documents.c.status.in_(waiting))


def by_destination(db: sa.Connection, scope: Scope = ALL_MAIL) -> dict[str, int]:
    return _tally(db, documents.c.destination, documents.c.destination != PARTS, scope.condition())


def by_delivery(db: sa.Connection, routed: int, scope: Scope = ALL_MAIL) -> dict[str, int]:
    """The `routed` mail of departments by the state of its delivery.

    Each has one delivery and most are delivered, so only the others are counted.
    """
    unsent = undelivered(db, scope).values()
    found = {state: sum(each.get(state, 0) for each in unsent) for state in outbox.STATES}
    return found | {"delivered": max(routed - sum(found.values()), 0)}


def undelivered(db: sa.Connection, scope: Scope = ALL_MAIL) -> dict[str, dict[str, int]]:
    """By department: its mail whose delivery is `pending`, `skipped` or `failed`."""
    column, states = deliveries.c, ("pending", "skipped", "failed")
    query = sa.select(column.destination, column.state, sa.func.count())
    query = query.where(outbox.CURRENT, column.state.in_(states)).group_by(column.destination, column.state)
    if scope.confined:
        query = query.where(column.document_id.in_(scope.document_ids()))
    found: dict[str, dict[str, int]] = {}
    for department, state, count in db.execute(query.order_by(column.destination)):
        found.setdefault(department, dict.fromkeys(states, 0))[state] = count
    return found


def delivery_troubles(db: sa.Connection, scope: Scope = ALL_MAIL) -> dict[str, Trouble]:
    """By department, for those to which something does not get through."""
    column = deliveries.c
    overdue = (column.state == "pending") & (column.due_at < NOW - _OVERDUE_SECONDS)
    kinds = (outbox.CURRENT & (column.state == "pending"), ~outbox.CURRENT)
    counted = [sa.func.count(sa.case((kind, 1))) for kind in kinds]
    query = sa.select(column.destination, column.error, *counted).group_by(column.destination, column.error)
    query = query.where(column.state.in_(("pending", "failed")), outbox.FAILING | overdue)
    if scope.confined:
        query = query.where(
            column.destination.in_(scope.departments) | column.document_id.in_(scope.document_ids())
        )
    found: dict[str, Trouble] = {}
    for department, error, delayed, notices in db.execute(query.order_by(sa.func.max(column.created_at))):
        was = found.get(department, Trouble(0, 0, _NOT_TRIED))
        found[department] = Trouble(was.delayed + delayed, was.notices + notices, error or was.error)
    return found


def steps_by_stage(db: sa.Connection) -> dict[str, int]:
    return dict.fromkeys(STAGES, 0) | _tally(db, steps.c.stage)


def samples_by_kind(db: sa.Connection, scope: Scope = ALL_MAIL) -> dict[str, int]:
    return dict.fromkeys(KINDS, 0) | _tally(db, samples.c.kind, scope.sample_condition())


def owed_deliveries(db: sa.Connection) -> dict[str, int]:
    owed = ("pending", "failed")
    return dict.fromkeys(owed, 0) | _tally(db, deliveries.c.state, deliveries.c.state.in_(owed))


def oldest_pending_delivery_seconds(db: sa.Connection) -> float:
    oldest = sa.select(NOW - sa.func.min(deliveries.c.created_at)).where(deliveries.c.state == "pending")
    return db.scalar(oldest) or 0.0


def backlog(db: sa.Connection, bulk: bool) -> int:
    """Unfinished documents of one priority, so that an import does not shut live mail out."""
    return db.scalar(_BACKLOG, {"bulk": bulk}) or 0


def oldest_unfinished_seconds(db: sa.Connection, bulk: bool) -> float:
    """Mail that was retried, or taken up again from review, counts from when that was."""
    oldest = sa.select(NOW - sa.func.min(documents.c.started_at)).where(_UNFINISHED, documents.c.bulk == bulk)
    return db.scalar(oldest) or 0.0


def _tally(db: sa.Connection, column: sa.Column[Any], *conditions: sa.ColumnElement[bool]) -> dict[str, int]:
    return as_dict(db, sa.select(column, sa.func.count()).where(*conditions).group_by(column))
