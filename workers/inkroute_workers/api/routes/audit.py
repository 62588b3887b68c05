"""The audit trail."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query

from inkroute.catalog.columns import iso
from inkroute.catalog.records import audit
from inkroute_workers.api import schemas
from inkroute_workers.api.context import AppServices, Limit, seconds_of
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page

router = guarded_router("audit")


@router.get("/audit", response_model=schemas.Listing[schemas.AuditEntry], openapi_extra=needs("admin"))
def list_audit(
    services: AppServices,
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
    limit: Limit = 50,
) -> Any:
    """Who changed senders, rules, routes or keys, and who sent, read or deleted mail. Newest first."""
    start, end = seconds_of(since), seconds_of(until)
    with services.catalog.reading() as db:
        found = audit.listing(
            db,
            subject,
            after,
            limit + 1,
            actor=actor,
            action=action,
            document=document,
            since=start,
            until=end,
        )
        page, following = one_page(found, limit, lambda entry: entry.id)
        names = audit.subject_names(db, page)
        gone = audit.deletions(db, {entry.subject for entry in page if names[entry.id] is None})
    deleted = {id_: entry.detail | {"deleted_at": iso(entry.at)} for id_, entry in gone.items()}
    return {
        "items": [
            entry.to_json() | {"subject_name": names[entry.id], "deleted": deleted.get(entry.subject)}
            for entry in page
        ],
        "next": following,
    }
