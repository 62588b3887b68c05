"""References: the claim, policy, order and case numbers that mail is routed by."""

from typing import Annotated, Any

from fastapi import BackgroundTasks, Query
from pydantic import BaseModel, Field

from inkroute.facts.references import KINDS
from inkroute.mailroom.directory import departments, references
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Actor, AppServices, Limit, Visible, Workers
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page

router = guarded_router("lists")

_ONE = "/references/{reference:path}"
_AS_SEEN = "The entry's revision as the person saw it. A stale one is 409."


class Entry(schemas.Request):
    department: str
    details: dict[str, str] = Field({}, description="Handed on with the mail.")
    kind: str | None = Field(None, description=f"What mail calls it: {', '.join(KINDS)}.")
    revision: int | None = Field(None, description=_AS_SEEN)


class Reference(BaseModel):
    reference: str
    department: str
    details: dict[str, str]
    kind: str | None
    revision: int


class SetReference(Reference):
    warnings: list[str] = Field(description="That the department is new, and the nearest known one.")


class References(schemas.Listing[Reference]):
    total: int | None = Field(description="How many are listed. Only on the first page, with no `start`.")


@router.get("/references", response_model=References, openapi_extra=needs("review", confined="filtered"))
def list_references(
    services: AppServices,
    visible: Visible,
    start: Annotated[str, Query(max_length=100, description="How they begin, with any separators.")] = "",
    after: Annotated[str | None, Query(max_length=100)] = None,
    limit: Limit = 50,
) -> Any:
    """A page of the references."""
    found = references.listing(services, start, after, limit + 1, visible)
    page, following = one_page(found, limit, lambda each: each.reference)
    total = None if start or after else references.count(services, visible)
    return {"items": [references.to_json(each) for each in page], "next": following, "total": total}


@router.get(_ONE, response_model=Reference, openapi_extra=needs("review", confined="filtered"))
def get_reference(services: AppServices, visible: Visible, reference: str) -> Any:
    """One reference, written with any separators or none."""
    return references.to_json(references.get(services, reference, visible))


@router.put(_ONE, response_model=SetReference, openapi_extra=needs("review"))
def set_reference(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, reference: str, new: Entry
) -> Any:
    """List a reference, or replace its entry. The mail that waits for it is routed again."""
    entry = references.checked_entry(reference, new.department, new.details, new.kind)
    warnings = [each.warning for each in departments.new_names(services, [new.department])]
    stored = references.put(services, entry, actor, new.revision)
    later.add_task(workers.route_waiting_mail)
    return references.to_json(stored) | {"warnings": warnings}


@router.delete(_ONE, status_code=204, openapi_extra=needs("review"))
def remove_reference(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    reference: str,
    revision: Annotated[int | None, Query(description=_AS_SEEN)] = None,
) -> None:
    """Take a reference off the list."""
    references.remove(services, reference, actor, revision)
    later.add_task(workers.route_waiting_mail)
