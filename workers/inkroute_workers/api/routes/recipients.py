"""Recipients: the people and units whose mail has a department of its own."""

from typing import Annotated, Any

from fastapi import BackgroundTasks, Query
from pydantic import BaseModel, Field

from inkroute.catalog.directory import recipients as stored
from inkroute.mailroom.directory import departments, recipients
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Actor, AppServices, Limit, Visible, Workers
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page

router = guarded_router("lists")

_AS_SEEN = "The recipient's revision as the person saw it. A stale one is 409."


class NewRecipient(schemas.Request):
    name: str = Field(description="A person or a unit, as mail addresses them.")
    department: str


class Move(schemas.Request):
    department: str
    revision: int | None = Field(None, description=_AS_SEEN)


class Recipient(BaseModel):
    id: int
    name: str
    department: str
    revision: int
    created_by: str
    created_at: schemas.Time


class Listed(Recipient):
    warnings: list[str] = Field(description="That the department is new, and the nearest known one.")


class Recipients(schemas.Listing[Recipient]):
    total: int = Field(description="How many are listed, whatever the `text`.")


@router.get("/recipients", response_model=Recipients, openapi_extra=needs("review", confined="filtered"))
def list_recipients(
    services: AppServices,
    visible: Visible,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
    limit: Limit = 50,
) -> Any:
    """A page of the recipients, oldest first."""
    among = visible.departments if visible.confined else None
    with services.catalog.reading() as db:
        found, total = stored.listing(db, after, limit + 1, text, among), stored.count(db, among)
    page, following = one_page(found, limit, lambda each: each.id)
    return {"items": [each.to_json() for each in page], "next": following, "total": total}


@router.post("/recipients", status_code=201, response_model=Listed, openapi_extra=needs("review"))
def add_recipient(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, new: NewRecipient
) -> Any:
    """List a recipient, or change their department. Their waiting mail is routed again."""
    warnings = [each.warning for each in departments.new_names(services, [new.department])]
    added = recipients.add(services, new.name, new.department, actor)
    later.add_task(workers.route_waiting_mail)
    return added.to_json() | {"warnings": warnings}


@router.patch("/recipients/{recipient}", response_model=Listed, openapi_extra=needs("review"))
def move_recipient(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, recipient: int, move: Move
) -> Any:
    """Give a recipient another department, by id."""
    warnings = [each.warning for each in departments.new_names(services, [move.department])]
    moved = recipients.move(services, recipient, move.department, actor, move.revision)
    later.add_task(workers.route_waiting_mail)
    return moved.to_json() | {"warnings": warnings}


@router.delete("/recipients/{recipient}", status_code=204, openapi_extra=needs("review"))
def remove_recipient(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    recipient: int,
    revision: Annotated[int | None, Query(description=_AS_SEEN)] = None,
) -> None:
    """Take a recipient off the list, by id."""
    recipients.remove(services, recipient, actor, revision)
    later.add_task(workers.route_waiting_mail)
