"""What has not reached a department: why not, sending it again, and letting it go."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from inkroute.catalog.directory.departments import spelling
from inkroute.errors import InputError
from inkroute.mailroom.review import resending
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Actor, AppServices, Caller, Visible, WithDestination, seconds_of
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.delivery import destinations

router = guarded_router("deliveries")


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


@router.get("/destinations", response_model=Destinations, openapi_extra=needs("review", confined="allowed"))
def check_destinations(services: AppServices, caller: Caller) -> Any:
    """Whether the file of destinations can be used. Only an admin is shown the line, which may quote it."""
    error = destinations.mistakes_in(services.settings)
    if error and not (caller.allows("admin") and not caller.scope.confined):
        error = "The file of destinations has a mistake, which an admin sees here."
    return {"error": error}


@router.post(
    "/departments/{name}/skip", response_model=Skipped, openapi_extra=needs("admin", confined="filtered")
)
def skip_failed(
    services: AppServices, actor: Actor, visible: Visible, name: str, sending: Sending | None = None
) -> Any:
    """Stop owing the department what has failed, because it has that by other means."""
    sending = sending or Sending()
    since = seconds_of(sending.since)
    return {"skipped": resending.skip(services, spelling(name), actor, since, sending.documents, visible)}


@router.post(
    "/departments/{name}/send",
    status_code=202,
    response_model=Sent,
    openapi_extra=needs("review", confined="filtered"),
)
def send_undelivered(
    services: AppServices,
    actor: Actor,
    visible: Visible,
    channels: WithDestination,
    name: str,
    sending: Sending | None = None,
) -> Any:
    """Deliver the department's mail that was skipped or has failed, and the withdrawals that have failed."""
    name, sending = spelling(name), sending or Sending()
    if channels.get(name) in (None, "none"):
        raise InputError("no_destination", "This department has no destination. Give it one first.")
    since = seconds_of(sending.since)
    return {"owed": resending.send(services, name, actor, since, sending.documents, visible)}
