"""The work that is still to do. A step's row goes when it is done, so a repeated message finds nothing."""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.queries import for_each, insert_new
from inkroute.catalog.schema.mail import steps
from inkroute.stages import STAGES

_PAGES_A_STEP = 4
_MOST_STEPS = 256
"""A step may fetch the whole original, so the ranges of a very long document grow instead."""


class Step(NamedTuple):
    """One stage's work on a range of a document's pages."""

    document_id: str
    stage: str
    first_page: int
    last_page: int
    bulk: bool


Confirm = Callable[[list[Step]], list[Step]]


@dataclass(frozen=True)
class Claim:
    """The right to complete a step, until another claim replaces it."""

    step: Step
    token: str
    attempt: int


_KEY = ("document_id", "stage", "first_page")
_STEP = [steps.c[name] for name in Step._fields]
_WAITING = steps.c.lease_until.is_(None)
_LAPSED = steps.c.lease_until <= NOW

# What runs for every step is built once: building a statement costs several times more than running it.
_IS = sa.and_(*(steps.c[name] == sa.bindparam(f"its_{name}") for name in _KEY))
_HOLDS = _IS & (steps.c.lease_token == sa.bindparam("token"))
_LEASE_END = NOW + sa.bindparam("seconds", type_=sa.Double)
_ADD = steps.insert().values(attempts=0, queued_at=NOW)
_OF_DOCUMENT = sa.select(*_STEP).where(steps.c.document_id == sa.bindparam("document"))
_CLAIM = (
    steps.update()
    .where(_IS, _WAITING | _LAPSED)
    .values(lease_token=sa.bindparam("token"), lease_until=_LEASE_END, attempts=steps.c.attempts + 1)
    .returning(steps.c.attempts, *_STEP)
)
_COMPLETE = steps.delete().where(_HOLDS)


def add(db: sa.Connection, new: Iterable[Step]) -> list[Step]:
    added = list(new)
    for_each(db, _ADD, (step._asdict() for step in added))
    return added


def add_missing(db: sa.Connection, new: Iterable[Step]) -> list[Step]:
    """Add those of the steps that are not there already."""
    return [step for step in new if insert_new(db, steps, attempts=0, queued_at=NOW, **step._asdict())]


def covering(whole: Step, numbers: Iterable[int]) -> list[Step]:
    """`whole` cut into short ranges of pages, each from the first to the last of these `numbers` in it."""
    size = max(_PAGES_A_STEP, -(-whole.last_page // _MOST_STEPS))
    ranges = (list(each) for _, each in groupby(sorted(numbers), lambda number: (number - 1) // size))
    return [whole._replace(first_page=each[0], last_page=each[-1]) for each in ranges]


def remaining(db: sa.Connection, document: str, background: bool = False) -> list[Step]:
    """The steps that a document waits for, in the order of the flow; if asked, its background steps too."""
    found = _steps(db.execute(_OF_DOCUMENT, {"document": document}))
    awaited = [step for step in found if background or not STAGES[step.stage].background]
    return sorted(awaited, key=lambda step: (_place(step.stage), step.first_page))


def earliest_stages(db: sa.Connection, documents: Sequence[str]) -> dict[str, str]:
    """For each of the documents that waits for a step, the first stage that it waits for."""
    query = sa.select(steps.c.document_id, steps.c.stage).where(steps.c.document_id.in_(documents))
    latest_first = sorted(db.execute(query.distinct()), key=lambda row: -_place(row.stage))
    return {row.document_id: row.stage for row in latest_first if not STAGES[row.stage].background}


def neglected(db: sa.Connection, seconds: float) -> dict[str, tuple[int, float]]:
    """The stages with no step running, and one that has waited `seconds` or more.

    For each: the number of steps that wait, and when the oldest was queued.
    """
    oldest = sa.func.min(steps.c.queued_at)
    running = sa.func.count().filter(steps.c.lease_until > NOW)
    query = sa.select(steps.c.stage, sa.func.count(), oldest).group_by(steps.c.stage)
    rows = db.execute(query.having(running == 0, oldest <= NOW - float(seconds)))
    return {stage: (count, queued_at) for stage, count, queued_at in rows}


def claim(db: sa.Connection, step: Step, seconds: float) -> Claim | None:
    """Take a step and count an attempt; None if it is done, or held by a lease that is still good."""
    token = secrets.token_hex(8)
    row = db.execute(_CLAIM, _its(step, token=token, seconds=seconds)).first()
    return Claim(Step(*row[1:]), token, row.attempts) if row else None


def renew(db: sa.Connection, held: Claim, seconds: float) -> None:
    renewal = steps.update().where(_HOLDS).values(lease_until=_LEASE_END)
    db.execute(renewal, _its(held.step, token=held.token, seconds=seconds))


def release(db: sa.Connection, held: Claim, counts: bool) -> None:
    """End the lease now. An attempt that does not count is taken back, whoever holds the step since."""
    ended = steps.update().where(_HOLDS).values(lease_token=None, lease_until=NOW)
    db.execute(ended, _its(held.step, token=held.token))
    if not counts:
        counted = steps.update().where(_IS, steps.c.attempts > 0)
        db.execute(counted.values(attempts=steps.c.attempts - 1), _its(held.step))


def complete(db: sa.Connection, held: Claim) -> bool:
    """Remove the step; false if the claim has been lost, and then its results must be dropped."""
    return db.execute(_COMPLETE, _its(held.step, token=held.token)).rowcount == 1


def take_lapsed(db: sa.Connection, limit: int) -> list[Step]:
    """The steps whose worker died or gave them back, noted as queued again."""
    lapsed = sa.select(*_STEP).where(_LAPSED).order_by(steps.c.lease_until).limit(limit)
    return _requeue(db, _locked(db, lapsed))


def take_lost(
    db: sa.Connection,
    lengths: Mapping[tuple[str, bool], int],
    grace: float,
    limit: int,
    confirm: Confirm = list,
) -> list[Step]:
    """The waiting steps that no message can stand for, noted as queued again.

    `lengths` gives the messages in the queue of each (stage, bulk). Queues are first in, first out, so
    those messages account for the newest waiting steps; any older step has been passed over, or is about
    to be claimed. `confirm` picks those that were passed over.
    """
    counted = sa.select(steps.c.stage, steps.c.bulk, sa.func.count()).where(_WAITING)
    lost = []
    for stage, bulk, count in db.execute(counted.group_by(steps.c.stage, steps.c.bulk)).all():
        if (excess := count - lengths.get((stage, bulk), 0)) > 0:
            queue = (_WAITING, steps.c.stage == stage, steps.c.bulk == bulk)
            old = sa.select(*_STEP).where(*queue, steps.c.queued_at <= NOW - float(grace))
            lost += _locked(db, old.order_by(steps.c.queued_at).limit(min(excess, limit)))
    return _requeue(db, confirm(lost))


def _place(stage: str) -> int:
    return list(STAGES).index(stage)


def _locked(db: sa.Connection, query: sa.Select[Any]) -> list[Step]:
    return _steps(db.execute(query.with_for_update(skip_locked=True)))


def _requeue(db: sa.Connection, found: list[Step]) -> list[Step]:
    for step in found:
        # The token stays: a worker that is only slow may still complete the step.
        db.execute(steps.update().where(_IS).values(lease_until=None, queued_at=NOW), _its(step))
    return found


def _steps(rows: Iterable[Any]) -> list[Step]:
    return [Step(*row) for row in rows]


def _its(step: Step, **more: object) -> dict[str, object]:
    """The parameters that pick out this step."""
    return {f"its_{name}": getattr(step, name) for name in _KEY} | more
