"""The random sample of automatic deliveries.

Each delivery draws a lot between 0 and 1, and reviewers are offered the lowest that is open. The sample is
all mail whose lot is below the depth that they have reached, whatever became of it. So nobody's choice of
what to check, forward or delete can put a document into the sample, or keep it out.
"""

import random
from collections import defaultdict
from typing import Any, Final

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.queries import insert_new
from inkroute.catalog.schema.mail import spot_checks
from inkroute.catalog.scopes import Scope
from inkroute.common.proportions import Stratum
from inkroute.names import DISCARDED, PARTS, REVIEW

DAY: Final = 86_400.0
_RESERVED_SECONDS = 180.0
_MOST_OPINIONS = 2

_row = spot_checks.c
_IS = _row.document_id == sa.bindparam("document")
_WITHDRAW = spot_checks.delete().where(_IS, ~_row.moved)
_STAYS = _row.department == sa.bindparam("to")
_MOVE = spot_checks.update().where(_IS).values(moved=~_STAYS, confirmed=_STAYS)
_UNDECIDED = sa.and_(_row.document_id.is_not(None), ~_row.moved, ~_row.confirmed)


def note(db: sa.Connection, document: str, to: str, by_a_person: bool) -> None:
    """Follow a locked document's route. It counts as wrong while a person has it in another place."""
    if by_a_person:
        db.execute(_MOVE, {"document": document, "to": to})
    elif to in (REVIEW, PARTS, DISCARDED):
        db.execute(_WITHDRAW, {"document": document})
    elif not _enter(db, document, to):
        # Routed again by itself, before it reached anybody.
        db.execute(_WITHDRAW, {"document": document})
        _enter(db, document, to)


def offer(db: sa.Connection, actor: str, scope: Scope, seconds: float) -> str | None:
    """Reserve the next document of the last `seconds`. One that a colleague could not judge comes again."""
    unanswered = (_row.answers == 0) | ((_row.answers < _MOST_OPINIONS) & (_row.checked_by != actor))
    free = (
        _row.offered_at.is_(None) | (_row.offered_to == actor) | (_row.offered_at < NOW - _RESERVED_SECONDS)
    )
    lowest = sa.select(_row.document_id).where(_UNDECIDED, unanswered, free, _within(scope, seconds))
    document = db.scalar(lowest.order_by(_row.lot).limit(1).with_for_update(skip_locked=True))
    if document:
        reserve = spot_checks.update().where(_row.document_id == document)
        db.execute(reserve.values(offered_to=actor, offered_at=NOW))
    return document


def find(db: sa.Connection, document: str) -> sa.Row[Any] | None:
    return db.execute(sa.select(spot_checks).where(_row.document_id == document)).first()


def answer(
    db: sa.Connection, document: str, actor: str, confirmed: bool, scope: Scope, seconds: float
) -> None:
    """Record a check of a locked document, and how deep the sample of this `scope` now reaches."""
    its = spot_checks.update().where(_row.document_id == document)
    db.execute(its.values(confirmed=confirmed, answers=_row.answers + 1, checked_by=actor, offered_at=None))
    lowest = sa.select(_row.lot).where(_UNDECIDED, _row.answers == 0, _within(scope, seconds))
    depth = sa.func.coalesce(lowest.order_by(_row.lot).limit(1).correlate(None).scalar_subquery(), 1.0)
    reach = list(scope.departments) if scope.confined else None
    db.execute(its.values(checked_at=NOW, depth=depth, reach=reach, since=NOW - seconds))


def strata(db: sa.Connection, scope: Scope, seconds: float) -> dict[str, dict[float, Stratum]]:
    """The deliveries of the last `seconds`, by department and by the depth to which they were sampled."""
    depth = _depth(db, seconds)
    sampled = _row.lot < depth
    outcome = sa.case((~sampled, "unseen"), (_row.moved, "wrong"), (_row.confirmed, "right"), else_="unsure")
    mail = sa.select(_row.department, depth.label("reached"), outcome.label("outcome"))
    found = mail.where(_within(scope, seconds)).subquery()
    counted: dict[str, dict[float, Stratum]] = defaultdict(lambda: defaultdict(Stratum))
    for department, reached, name, count in db.execute(sa.select(found, sa.func.count()).group_by(*found.c)):
        counted[department][reached] += Stratum(**{name: count})
    return counted


def forget(db: sa.Connection, seconds: float) -> None:
    db.execute(spot_checks.delete().where(_row.routed_at < NOW - seconds))


def _enter(db: sa.Connection, document: str, to: str) -> bool:
    return insert_new(
        db, spot_checks, document_id=document, department=to, routed_at=NOW, lot=random.random()
    )


def _within(scope: Scope, seconds: float) -> sa.ColumnElement[bool]:
    recent = _row.routed_at > NOW - seconds
    return recent & _row.department.in_(scope.departments) if scope.confined else recent


def _depth(db: sa.Connection, seconds: float) -> sa.ColumnElement[float]:
    """For a row: the deepest that any check went while it could be offered."""
    start = db.execute(sa.select(NOW - seconds)).scalar_one()
    checks = sa.select(_row.checked_at, _row.depth, _row.reach, _row.since).where(_row.checked_at > start)
    deepest: dict[object, float] = defaultdict(float)
    cases = []
    for at, depth, reach, since in db.execute(checks.order_by(_row.checked_at.desc(), _row.depth.desc())):
        # A later and deeper check of much the same mail says it all, so few cases are left.
        mail = (tuple(reach or ()), max(since, start) // DAY)
        if depth > deepest[mail]:
            deepest[mail] = depth
            offered = (_row.routed_at > since) & (_row.routed_at <= at)
            cases.append((offered if reach is None else offered & _row.department.in_(reach), depth))
    cases.sort(key=lambda case: -case[1])
    return sa.case(*cases, else_=0.0) if cases else sa.literal(0.0)
