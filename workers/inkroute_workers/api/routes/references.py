"""References: the claim, policy, order and case numbers that mail is routed by."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.facts.references import KINDS
from inkroute.mailroom.directory import references
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.responses import page_of

router = GuardedRouter("lists")


class Entry(schemas.Change):
    department: str
    details: dict[str, str] = Field({}, description="Handed on with the mail.")
    kind: str | None = Field(None, description=f"What mail calls it: {', '.join(KINDS)}.")


class ListedReference(BaseModel):
    reference: str
    department: str
    details: dict[str, str]
    kind: str | None
    revision: int


class SetReference(ListedReference, schemas.Warned):
    pass


class References(schemas.Listing[ListedReference]):
    total: int | None = Field(description="How many are listed. Only on the first page, with no `start`.")


@router.endpoint("GET /references", "review", References, confined="filtered")
def list_references(
    ctx: Context,
    start: Annotated[str, Query(max_length=100, description="How they begin, with any separators.")] = "",
    after: Annotated[str | None, Query(max_length=100)] = None,
    limit: schemas.Limit = 50,
) -> Any:
    """A page of the references."""
    found = references.listing(ctx.services, start, after, limit + 1, ctx.scope)

    total = None if start or after else references.count(ctx.services, ctx.scope)
    return page_of(found, limit, lambda each: each.reference, references.to_json) | {"total": total}


@router.endpoint("GET /references/{reference:path}", "review", ListedReference, confined="filtered")
def get_reference(ctx: Context, reference: str) -> Any:
    """One reference, written with any separators or none."""
    return references.to_json(references.get(ctx.services, reference, ctx.scope))


@router.endpoint("PUT /references/{reference:path}", "review", SetReference)
def set_reference(ctx: Context, reference: str, new: Entry) -> Any:
    """List a reference, or replace its entry. The mail that waits for it is routed again."""
    entry = references.checked_entry(reference, new.department, new.details, new.kind)
    warnings = ctx.department_warnings(new.department)
    stored = references.put(ctx.services, entry, ctx.actor, new.revision)
    ctx.reroute_later()
    return references.to_json(stored) | {"warnings": warnings}


@router.endpoint("DELETE /references/{reference:path}", "review", status=204)
def remove_reference(ctx: Context, reference: str, revision: schemas.Seen = None) -> None:
    """Take a reference off the list."""
    references.remove(ctx.services, reference, ctx.actor, revision)
    ctx.reroute_later()
