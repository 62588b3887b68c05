"""The audit trail."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.catalog.columns import iso
from inkroute.catalog.records import audit
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context, seconds_of
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.responses import page_of

router = GuardedRouter("audit")


class DeletedDocument(BaseModel):
    department: str | None = None
    received_at: schemas.Time | None = None
    submitted_by: str | None = None
    deleted_at: schemas.Time


class AuditEntry(BaseModel):
    id: int
    at: schemas.Time
    actor: str
    action: str
    subject: str
    subject_name: str | None = Field(
        description="A file name, or the name of a sender or key. Null if deleted."
    )
    deleted: DeletedDocument | None = Field(description="What is kept of the subject, if it is deleted mail.")
    detail: dict[str, Any]


@router.endpoint("GET /audit", "admin", schemas.Listing[AuditEntry])
def list_audit(
    ctx: Context,
    subject: Annotated[
        str | None, Query(description="A document's, sample's or key's id, a sender's name, or `rules`.")
    ] = None,
    actor: Annotated[str | None, Query(description="The name of a key or a person.")] = None,
    action: Annotated[
        str | None, Query(description="Such as `route.forward`, or `route` for all those.")
    ] = None,
    document: Annotated[
        str | None, Query(description="A document's id, even if it is deleted. Includes its stack's entries.")
    ] = None,
    since: Annotated[datetime | None, Query(description="From then; UTC unless stated.")] = None,
    until: Annotated[datetime | None, Query(description="Before then.")] = None,
    after: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
    limit: schemas.Limit = 50,
) -> Any:
    """Who changed senders, rules, routes or keys, and who sent, read or deleted mail. Newest first."""
    filters: dict[str, Any] = {"actor": actor, "action": action, "document": document}
    filters |= {"since": seconds_of(since), "until": seconds_of(until)}
    with ctx.catalog.reading() as db:
        found = audit.listing(db, subject, after, limit + 1, **filters)
        names = audit.subject_names(db, found)
        gone = audit.deletions(db, {entry.subject for entry in found if names[entry.id] is None})
    deleted = {id_: entry.detail | {"deleted_at": iso(entry.at)} for id_, entry in gone.items()}

    def as_json(entry: audit.Entry) -> dict[str, Any]:
        return entry.to_json() | {"subject_name": names[entry.id], "deleted": deleted.get(entry.subject)}

    return page_of(found, limit, lambda entry: entry.id, as_json)
