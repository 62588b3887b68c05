"""One attempt at one delivery, and when the next is due."""

import logging
import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Final, Literal, NamedTuple, get_args

from inkroute.catalog.directory import departments
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.outbox import Delivery
from inkroute.errors import InkrouteError, InputError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import slip_of
from inkroute_workers.delivery.destinations import Destination, Destinations, file_of
from inkroute_workers.delivery.pacing import OverloadedError
from inkroute_workers.delivery.parcel import Parcel

Outcome = Literal["delivered", "postponed", "failed"]
OUTCOMES: Final[tuple[Outcome, ...]] = get_args(Outcome)
MOST_ATTEMPTS = 300
"""About three days."""
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 5, 900
_log = logging.getLogger(__name__)


class Attempt(NamedTuple):
    delivery: Delivery
    channel: str
    outcome: Outcome
    error: str | None


def pause_after(attempts: int, rng: random.Random) -> float:
    """Seconds. They vary, so that the mail held back by one outage does not all return at one instant."""
    return min(_FIRST_PAUSE_SECONDS * 2 ** (attempts - 1), _LONGEST_PAUSE_SECONDS) * rng.uniform(0.8, 1.2)


def attempts_for(services: Services, destinations: Destinations | None, department: str) -> Iterator[Attempt]:
    """Try a department's deliveries that are due, longest due first, taking one at a time.

    Those of a department that collects its own mail are skipped, as are events that it does not take. With
    no file, or one that leaves the department out, they stay owed for as long as it takes.
    While its receiver is overloaded, the rest stay due and lose no attempt.
    """
    entry = entry_of(services, destinations, department)
    destination = destinations.get(entry) if destinations else None
    with services.catalog.writing(durable=False) as db:
        if destination:
            outbox.skip(db, department, but=destination.events)
        elif is_unlisted(destinations, entry):
            # Reviewers read this, so it names no path of the server's.
            error = missing_destination(file_of(services.settings).name, destinations, department)
            outbox.hold(db, department, error)
        else:
            outbox.skip(db, department)
    while destination and destination.pace.take_turn():
        with services.catalog.writing(durable=False) as db:
            claimed = outbox.claim(db, services.settings.lease_seconds, 1, department, destination.events)
        if not claimed:
            return
        if attempt := _attempt(services, claimed[0], destination):
            yield attempt


def start_afresh(services: Services, destinations: Destinations) -> None:
    """For a file newly read: all that was put off is due, and no department is owed what it collects."""
    with services.catalog.writing(durable=False) as db:
        outbox.hasten(db)
        for department in outbox.failed_destinations(db):
            if destinations.collects(departments.entry(db, department, destinations)):
                outbox.skip_failed(db, department)


def entry_of(services: Services, destinations: Destinations | None, department: str) -> str:
    """The name under which the file has a department, which may be a former one."""
    if not destinations or department in destinations:
        return department
    with services.catalog.reading() as db:
        return departments.entry(db, department, destinations)


def is_unlisted(destinations: Destinations | None, entry: str) -> bool:
    """Whether the file fails to say what becomes of the mail under this name."""
    listed = destinations is not None and (entry in destinations or destinations.unlisted_collect)
    return not listed and entry != REVIEW


def missing_destination(file: Path | str, destinations: Destinations | None, department: str) -> str:
    if destinations is None:
        return f"{department} has no destination, as there is no {file}. Make or restore that file."
    alike = slip_of(department, destinations)
    hint = f" Is {alike!r} there meant for it?" if alike else ""
    return f"{department} has no destination. Give it one, or `none`, in {file}.{hint}"


def _attempt(services: Services, delivery: Delivery, destination: Destination) -> Attempt | None:
    """None if the mail has moved on since the delivery was claimed."""
    parcel, target, pace = Parcel(services, delivery, destination.text), destination.target, destination.pace
    outcome: Outcome = "delivered"
    trouble, pause = None, pause_after(delivery.attempts, random.Random())
    try:
        with _lease_kept(services, delivery):
            if parcel.is_outdated():
                with services.catalog.writing(durable=False) as db:
                    outbox.finish(db, delivery.event_id, "skipped")
                return None
            target.send(parcel)
        pace.speed_up()
    except Exception as error:
        if isinstance(error, OverloadedError):
            pace.slow_down(error.seconds)
            pause = max(pause, error.seconds)
        if not isinstance(error, InkrouteError):
            _log.exception("The delivery went wrong", extra={"document_id": delivery.document_id})
        trouble = str(error) if isinstance(error, InkrouteError) else f"{type(error).__name__}. See the log."
        final = isinstance(error, InputError) or delivery.attempts >= MOST_ATTEMPTS
        outcome = "failed" if final else "postponed"
    with services.catalog.writing() as db:
        if outcome == "postponed":
            outbox.postpone(db, delivery.event_id, pause, trouble)
        else:
            outbox.finish(db, delivery.event_id, outcome, trouble)
    return Attempt(delivery, target.channel, outcome, trouble)


@contextmanager
def _lease_kept(services: Services, delivery: Delivery) -> Iterator[None]:
    """A slow delivery is not taken by another worker, but that of a dead worker soon is."""
    seconds, done = services.settings.lease_seconds, threading.Event()

    def renew() -> None:
        while not done.wait(seconds / 4):
            with suppress(UnavailableError), services.catalog.writing(durable=False) as db:
                outbox.keep_claim(db, delivery.event_id, seconds)

    keeper = threading.Thread(target=renew, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        done.set()
        keeper.join()
