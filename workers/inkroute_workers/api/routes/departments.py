"""The departments, and sending them the mail that they have not received."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from inkroute.catalog import senders
from inkroute.catalog.listing import Filter
from inkroute.errors import InputError
from inkroute.mailroom.directory import departments
from inkroute.mailroom.review import corrections
from inkroute.mailroom.services import rules_in_force
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Actor, AppServices, Visible, WithDestination, seconds_of
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("departments")


class Department(BaseModel):
    name: str
    channel: str | None = Field(
        description="webhook, folder, bucket, email or none; null with no destination."
    )
    has_rule: bool
    has_sender: bool


class Sending(schemas.Request):
    since: datetime | None = Field(
        default=None, description="Only mail received from then; UTC unless stated."
    )
    documents: list[str] | None = Field(default=None, max_length=500, description="Only these.")


class Sent(BaseModel):
    owed: int = Field(description="How many deliveries are owed again.")


@router.get(
    "/departments",
    response_model=schemas.Listing[Department],
    openapi_extra=needs("review", confined="allowed"),
)
def list_departments(services: AppServices, channels: WithDestination) -> Any:
    """Every department that has a destination, a rule, a sender or a recipient, or was learnt."""
    with services.catalog.reading() as db:
        ruled, taught = rules_in_force(db)[1].destinations, senders.departments(db)
        names = departments.known(db, channels)
    return {
        "items": [
            Department(
                name=name, channel=channels.get(name), has_rule=name in ruled, has_sender=name in taught
            )
            for name in names
        ]
    }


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
    """Deliver the department's mail that was skipped, because it had no destination then, or that failed."""
    name, sending = departments.spelling(name), sending or Sending()
    if channels.get(name) in (None, "none"):
        raise InputError("no_destination", "This department has no destination. Give it one first.")
    where = Filter(destination=name, since=seconds_of(sending.since), scope=visible)
    return {"owed": corrections.send_undelivered(services, where, actor, sending.documents)}
