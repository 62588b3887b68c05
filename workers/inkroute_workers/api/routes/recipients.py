"""Recipients: the people and units whose mail has a department of its own."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.catalog.directory import recipients as stored
from inkroute.mailroom.directory import recipients
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.responses import page_of

router = GuardedRouter("lists")


class NewRecipient(schemas.Request):
    name: str = Field(description="A person or a unit, as mail addresses them.")
    department: str


class Move(schemas.Change):
    department: str


class Recipient(BaseModel):
    id: int
    name: str
    department: str
    revision: int
    created_by: str
    created_at: schemas.Time


class SetRecipient(Recipient, schemas.Warned):
    pass


class Recipients(schemas.Listing[Recipient]):
    total: int = Field(description="How many are listed, whatever the `text`.")


@router.endpoint("GET /recipients", "review", Recipients, confined="filtered")
def list_recipients(
    ctx: Context,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
    limit: schemas.Limit = 50,
) -> Any:
    """A page of the recipients, oldest first."""
    among = ctx.scope.departments if ctx.scope.confined else None
    with ctx.catalog.reading() as db:
        found, total = stored.listing(db, after, limit + 1, text, among), stored.count(db, among)
    return page_of(found, limit, lambda each: each.id) | {"total": total}


@router.endpoint("POST /recipients", "review", SetRecipient, status=201)
def add_recipient(ctx: Context, new: NewRecipient) -> Any:
    """List a recipient, or change their department. Their waiting mail is routed again."""
    warnings = ctx.department_warnings(new.department)
    added = recipients.add(ctx.services, new.name, new.department, ctx.actor)
    ctx.reroute_later()
    return added.to_json() | {"warnings": warnings}


@router.endpoint("PATCH /recipients/{recipient}", "review", SetRecipient)
def move_recipient(ctx: Context, recipient: int, move: Move) -> Any:
    """Give a recipient another department, by id."""
    warnings = ctx.department_warnings(move.department)
    moved = recipients.move(ctx.services, recipient, move.department, ctx.actor, move.revision)
    ctx.reroute_later()
    return moved.to_json() | {"warnings": warnings}


@router.endpoint("DELETE /recipients/{recipient}", "review", status=204)
def remove_recipient(ctx: Context, recipient: int, revision: schemas.Seen = None) -> None:
    """Take a recipient off the list, by id."""
    recipients.remove(ctx.services, recipient, ctx.actor, revision)
    ctx.reroute_later()
