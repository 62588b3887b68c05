"""One attempt at one delivery, and when the next is due."""

import logging
import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Final, Literal, NamedTuple, get_args

from inkroute.catalog.directory import departments
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.outbox import Delivery
from inkroute.errors import InkrouteError, InputError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import slip_of
from inkroute.settings import Settings
from inkroute_workers.delivery.destinations import Destinations, file_of
from inkroute_workers.delivery.pacing import OverloadedError, Pace
from inkroute_workers.delivery.parcel import Parcel, Target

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
    target = destinations.get(entry) if destinations else None
    if destinations is None or target is None:
        with services.catalog.writing(durable=False) as db:
            if department == REVIEW or (destinations is not None and destinations.collects(entry)):
                outbox.skip(db, department)
            else:
                outbox.hold(db, department, missing_destination(services.settings, destinations, department))
        return
    subscription = destinations.subscriptions[entry]
    with services.catalog.writing(durable=False) as db:
        outbox.skip(db, department, but=subscription.events)
    pace = destinations.paces[entry]
    while pace.take_turn():
        with services.catalog.writing(durable=False) as db:
            claimed = outbox.claim(db, services.settings.lease_seconds, 1, department, subscription.events)
        if not claimed:
            return
        parcel = Parcel(services, claimed[0], subscription.text)
        if attempt := _attempt(services, parcel, target, pace):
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


def missing_destination(settings: Settings, destinations: Destinations | None, department: str) -> str:
    file = file_of(settings)
    if destinations is None:
        return f"{department} has no destination, as there is no {file}. Make or restore that file."
    alike = slip_of(department, destinations)
    hint = f" Is {alike!r} there meant for it?" if alike else ""
    return f"{department} has no destination. Give it one, or `none`, in {file}.{hint}"


def _attempt(services: Services, parcel: Parcel, target: Target, pace: Pace) -> Attempt | None:
    """None if the mail has moved on since the delivery was claimed."""
    delivery = parcel.delivery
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
