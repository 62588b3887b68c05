"""Deliveries that are owed. Each is written in the transaction of the decision that calls for it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Final, Literal, get_args

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.schema.mail import deliveries
from inkroute.names import REVIEW

State = Literal["pending", "delivered", "skipped", "failed"]
"""`skipped` is not wanted there. `failed` is no longer tried, and waits for a person."""
STATES: Final[tuple[State, ...]] = get_args(State)
SETTLED: Final[tuple[State, ...]] = ("delivered", "skipped")
Event = Literal[
    "document.routed", "document.withdrawn", "document.deleted", "document.corrected", "document.review"
]
EVENTS: Final[tuple[Event, ...]] = get_args(Event)

CURRENT: Final = (deliveries.c.event == "document.routed") & ~deliveries.c.superseded
"""The delivery of a document to the department that has it now. There is at most one."""
_DUE = (deliveries.c.state == "pending") & (deliveries.c.due_at <= NOW)
_DESTINATIONS = sa.select(deliveries.c.destination).distinct()
_DUE_DESTINATIONS = _DESTINATIONS.where(_DUE)
_ADD = deliveries.insert().values(state="pending", attempts=0, due_at=NOW, created_at=NOW)
_OF_DOCUMENT = (
    sa.select(deliveries)
    .where(deliveries.c.document_id == sa.bindparam("document"))
    .order_by(deliveries.c.number)
)
FAILING: Final = deliveries.c.state.in_(("pending", "failed")) & deliveries.c.error.is_not(None)
_FAILED_OR_PUT_OFF = (deliveries.c.state == "failed") | (FAILING & ~deliveries.c.sending)
# One attempt stays on the count, since it says that the mail may have arrived.
_OWE_AGAIN = deliveries.update().values(
    state="pending",
    attempts=sa.case((deliveries.c.attempts > 0, 1), else_=0),
    error=None,
    due_at=NOW,
    finished_at=None,
)
_SKIP = deliveries.update().values(state="skipped", error=None, finished_at=NOW)
_LEAST_WAIT_SECONDS = 5.0


@dataclass(frozen=True)
class Delivery:
    """One event for one destination. It is `superseded` once the mail has moved on, and is then never sent.

    `number` is its place among the document's events. `detail` is the data of a withdrawal or a deletion.
    With no `attempts` it cannot have arrived. `error` is the last attempt's, or says why there was none.
    """

    event_id: str
    document_id: str
    destination: str
    state: State
    attempts: int
    due_at: float
    error: str | None
    created_at: float
    finished_at: float | None
    event: Event = "document.routed"
    number: int = 0
    superseded: bool = False
    detail: dict[str, Any] | None = None
    sending: bool = False


def add(db: sa.Connection, document: str, destination: str) -> None:
    """Owe a locked document to its department, or the news that it has entered review.

    Mail that is routed again and stays in review is announced only once.
    """
    earlier = events_of(db, document)
    in_review = [each for each in earlier if each.event == "document.review" and not each.superseded]
    if destination == REVIEW:
        if not in_review:
            _add(db, document, REVIEW, "document.review", len(earlier))
        return
    # A withdrawal that is still owed must not arrive after the mail has come back.
    _supersede(db, in_review + [each for each in earlier if each.destination == destination])
    first = all(each.event != "document.routed" for each in earlier)
    _add(db, document, destination, "document.routed", len(earlier), first=first)


def withdraw(db: sa.Connection, document: str, detail: dict[str, Any]) -> None:
    """Cancel what is owed for a locked document, and tell its department if the mail may have arrived."""
    earlier = events_of(db, document)
    standing = [each for each in earlier if each.event != "document.withdrawn" and not each.superseded]
    _supersede(db, standing)
    for delivery in standing:
        if delivery.event == "document.routed" and delivery.destination in receivers(earlier):
            _add(db, document, delivery.destination, "document.withdrawn", len(earlier), detail=detail)


def remove(db: sa.Connection, document: str, news: dict[str, Any] | None = None) -> None:
    """Remove a locked document's events, and send the `news` of its deletion to all who may have had it.

    A withdrawal that is still owed stays, without the words of the mail or of the person who moved it.
    """
    earlier = events_of(db, document)
    kept = [each for each in earlier if each.event == "document.withdrawn" and each.state not in SETTLED]
    gone = deliveries.c.event_id.not_in([each.event_id for each in kept])
    db.execute(deliveries.delete().where(deliveries.c.document_id == document, gone))
    for each in kept:
        bare = (each.detail or {}) | {"source": None, "note": None}
        db.execute(deliveries.update().where(deliveries.c.event_id == each.event_id).values(detail=bare))
    for number, destination in enumerate(receivers(earlier) if news else (), len(earlier)):
        _add(db, document, destination, "document.deleted", number, detail=news)


def receivers(events: Collection[Delivery]) -> list[str]:
    """The departments that may have received a document with these events."""
    return sorted({each.destination for each in events if each.event == "document.routed" and each.attempts})


def announce_correction(db: sa.Connection, document: str) -> None:
    """Tell a locked document's department of a correction, unless the mail itself has yet to be sent."""
    if (delivery := of_document(db, document)) and delivery.attempts:
        _add(db, document, delivery.destination, "document.corrected", len(events_of(db, document)))


def due_destinations(db: sa.Connection) -> list[str]:
    return list(db.scalars(_DUE_DESTINATIONS))


def claim(
    db: sa.Connection,
    seconds: float,
    limit: int,
    destination: str | None = None,
    events: Collection[Event] = EVENTS,
) -> list[Delivery]:
    """Take the deliveries that are due and count an attempt. Unless settled they fall due in `seconds`."""
    column = deliveries.c
    due = sa.select(column.event_id).where(_DUE, column.event.in_(events))
    if destination:
        due = due.where(column.destination == destination)
    ids = list(db.scalars(due.order_by(column.due_at).limit(limit).with_for_update(skip_locked=True)))
    taken = deliveries.update().where(column.event_id.in_(ids))
    taken = taken.values(attempts=column.attempts + 1, due_at=NOW + float(seconds), sending=True)
    return [Delivery(*row) for row in db.execute(taken.returning(*column))] if ids else []


def keep_claim(db: sa.Connection, event: str, seconds: float) -> None:
    db.execute(_pending(event).values(due_at=NOW + float(seconds)))


def postpone(db: sa.Connection, event: str, seconds: float, error: str | None) -> None:
    db.execute(_pending(event).values(due_at=NOW + float(seconds), error=error, sending=False))


def hold(db: sa.Connection, destination: str, error: str) -> None:
    """Put off all that is due to a department with nowhere to send it. That counts as no attempt.

    Each waits as long again as it has waited, so a large backlog costs little. `hasten` ends the wait.
    """
    again = NOW + (NOW - deliveries.c.created_at) + _LEAST_WAIT_SECONDS
    due = deliveries.update().where(_DUE, deliveries.c.destination == destination)
    db.execute(due.values(due_at=again, error=error, sending=False))


def hasten(db: sa.Connection) -> None:
    """Make every delivery that was put off due now. One that is being sent is left."""
    put_off = deliveries.update().where(deliveries.c.state == "pending", FAILING, ~deliveries.c.sending)
    db.execute(put_off.values(due_at=NOW))


def finish(db: sa.Connection, event: str, state: State, error: str | None = None) -> None:
    db.execute(_pending(event).values(state=state, error=error, finished_at=NOW, sending=False))


def skip(db: sa.Connection, destination: str, but: Collection[Event] = ()) -> None:
    """Settle all that is due to a department, `but` the events that it takes."""
    db.execute(_SKIP.where(_DUE, deliveries.c.destination == destination, deliveries.c.event.not_in(but)))


def failed_destinations(db: sa.Connection) -> list[str]:
    return list(db.scalars(_DESTINATIONS.where(deliveries.c.state == "failed")))


def skip_failed(db: sa.Connection, destination: str, documents: sa.Select[str] | None = None) -> int:
    """Settle a department's failed mail and failing news, perhaps only of some documents, and count them."""
    given_up = (deliveries.c.state == "failed") | (~CURRENT & _FAILED_OR_PUT_OFF)
    return db.execute(_SKIP.where(given_up, *_about(destination, documents))).rowcount


def revive(db: sa.Connection, document: str) -> bool:
    """Try a document's failed and failing events again now, under the same ids."""
    return db.execute(_OWE_AGAIN.where(deliveries.c.document_id == document, _FAILED_OR_PUT_OFF)).rowcount > 0


def owe_again(db: sa.Connection, destination: str, documents: sa.Select[str] | None = None) -> int:
    """Owe a department its skipped mail and its failed and failing events now, and count them."""
    unsent = (CURRENT & (deliveries.c.state == "skipped")) | _FAILED_OR_PUT_OFF
    return db.execute(_OWE_AGAIN.where(unsent, *_about(destination, documents))).rowcount


def failing_notices(db: sa.Connection, documents: Collection[str]) -> list[Delivery]:
    """The withdrawals and other news of these documents that do not get through."""
    query = sa.select(deliveries).where(deliveries.c.document_id.in_(documents), ~CURRENT, FAILING)
    return [Delivery(*row) for row in db.execute(query.order_by(deliveries.c.number))]


def of_document(db: sa.Connection, document: str) -> Delivery | None:
    """The delivery to the department that has the document now."""
    return of_documents(db, [document]).get(document)


def of_documents(db: sa.Connection, documents: Collection[str]) -> dict[str, Delivery]:
    rows = db.execute(sa.select(deliveries).where(deliveries.c.document_id.in_(documents), CURRENT))
    return {row.document_id: Delivery(*row) for row in rows}


def events_of(db: sa.Connection, document: str) -> list[Delivery]:
    """All its events, oldest first."""
    return [Delivery(*row) for row in db.execute(_OF_DOCUMENT, {"document": document})]


def _add(
    db: sa.Connection,
    document: str,
    destination: str,
    event: Event,
    number: int,
    first: bool = False,
    detail: dict[str, Any] | None = None,
) -> None:
    event_id = f"evt_{document}" if first else f"evt_{document}_{number}"
    owed = {"event_id": event_id, "document_id": document, "destination": destination}
    db.execute(_ADD, owed | {"event": event, "number": number, "superseded": False, "detail": detail})


def _supersede(db: sa.Connection, events: list[Delivery]) -> None:
    if events:
        these = deliveries.update().where(deliveries.c.event_id.in_([each.event_id for each in events]))
        db.execute(these.values(superseded=True))
        db.execute(these.where(deliveries.c.state.not_in(SETTLED)).values(state="skipped", finished_at=NOW))


def _about(destination: str, documents: sa.Select[str] | None) -> list[sa.ColumnElement[bool]]:
    among = [] if documents is None else [deliveries.c.document_id.in_(documents)]
    return [deliveries.c.destination == destination, *among]


def _pending(event: str) -> sa.Update:
    return deliveries.update().where(deliveries.c.event_id == event, deliveries.c.state == "pending")
