"""Delivery by a command, which does not wait for a delivery worker."""

from concurrent.futures import ThreadPoolExecutor

from inkroute.catalog.mail import outbox
from inkroute.errors import UnavailableError
from inkroute.mailroom.services import Services
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import (
    attempts_for,
    entry_of,
    is_unlisted,
    missing_destination,
    start_afresh,
)
from inkroute_workers.stack.record import running_stack


def deliver_now(services: Services) -> None:
    """Try all that is owed once. A department that cannot be reached is given up after one try."""
    settings = services.settings
    known = destinations.load(services)
    served = settings.database_url or settings.redis_url or running_stack(settings.home)
    # A service may have a file that this command has not been told of, so it is not ours to judge.
    if services.catalog.absent or (served and known is None):
        return
    if known is not None and not served:  # nobody else will come back when the pause is over
        start_afresh(services, known)
    with services.catalog.reading() as db:
        departments = outbox.due_destinations(db)

    def troubles(department: str) -> list[str]:
        found = []
        for attempt in attempts_for(services, known, department):
            if attempt.outcome == "failed":
                found.append(f"Document {attempt.delivery.document_id} was refused: {attempt.error}")
            elif attempt.error:
                return [*found, f"Mail for {department} is still owed: {attempt.error}"]
        # With no file at all, nobody has asked for deliveries yet.
        if known is not None and is_unlisted(known, entry_of(services, known, department)):
            cause = missing_destination(destinations.file_of(settings), known, department)
            return [f"Mail for {department} is still owed: {cause}"]
        return found

    with ThreadPoolExecutor(len(departments) or 1) as threads:
        lines = [line for found in threads.map(troubles, departments) for line in found]
    if lines:
        again = "The mail is stored. The next `inkroute ingest` or `inkroute up` delivers what is owed."
        raise UnavailableError("undelivered", "\n".join([*lines, again]))
