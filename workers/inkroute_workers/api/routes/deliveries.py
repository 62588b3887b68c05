"""What has not reached a department: why not, sending it again, and letting it go."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from inkroute.catalog.directory.departments import spelling
from inkroute.errors import InputError
from inkroute.mailroom.review import resending
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context, seconds_of
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.problems import is_full_admin
from inkroute_workers.delivery import destinations

router = GuardedRouter("deliveries")


class Sending(schemas.Request):
    since: datetime | None = Field(
        default=None, description="Only mail received from then; UTC unless stated."
    )
    documents: list[str] | None = Field(default=None, max_length=500, description="Only these.")


class Sent(BaseModel):
    owed: int = Field(description="How many deliveries are owed again.")


class Skipped(BaseModel):
    skipped: int = Field(description="How many deliveries are no longer owed.")


class Destinations(BaseModel):
    error: str | None = Field(description="What is wrong with the file of destinations.")


@router.endpoint("GET /destinations", "review", Destinations, confined="allowed")
def check_destinations(ctx: Context) -> Any:
    """Whether the file of destinations can be used. Only an admin is shown the line, which may quote it."""
    error = destinations.mistakes_in(ctx.services)
    if error and not is_full_admin(ctx.key):
        error = "The file of destinations has a mistake, which an admin sees here."
    return {"error": error}


@router.endpoint("POST /departments/{name}/skip", "admin", Skipped, confined="filtered")
def skip_failed(ctx: Context, name: str, sending: Sending | None = None) -> Any:
    """Stop owing the department what has failed, because it has that by other means."""
    sending = sending or Sending()
    since = seconds_of(sending.since)
    return {
        "skipped": resending.skip(
            ctx.services, spelling(name), ctx.actor, since, sending.documents, ctx.scope
        )
    }


@router.endpoint("POST /departments/{name}/send", "review", Sent, status=202, confined="filtered")
def send_undelivered(ctx: Context, name: str, sending: Sending | None = None) -> Any:
    """Deliver the department's mail that was skipped or has failed, and the withdrawals that have failed."""
    name, sending = spelling(name), sending or Sending()
    if ctx.channels().get(name) in (None, "none"):
        raise InputError("no_destination", "This department has no destination. Give it one first.")
    since = seconds_of(sending.since)
    return {"owed": resending.send(ctx.services, name, ctx.actor, since, sending.documents, ctx.scope)}
