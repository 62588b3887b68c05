"""The departments."""

from typing import Any

from pydantic import BaseModel, Field

from inkroute.catalog import senders
from inkroute.mailroom.directory import departments
from inkroute.mailroom.services import rules_in_force
from inkroute_workers.api import schemas
from inkroute_workers.api.context import AppServices, WithDestination
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("departments")


class Department(BaseModel):
    name: str
    channel: str | None = Field(
        description="webhook, folder, bucket, email or none; null with no destination."
    )
    has_rule: bool
    has_sender: bool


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
