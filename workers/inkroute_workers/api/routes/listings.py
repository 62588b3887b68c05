"""Many documents: listed, counted and exported."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import Depends, Query
from fastapi.responses import StreamingResponse

from inkroute.catalog.mail.documents import Status
from inkroute.catalog.mail.outbox import State
from inkroute.catalog.search import counts
from inkroute.catalog.search.listing import FieldFilter, Filter, listing, urgent_first
from inkroute.mailroom.directory import departments
from inkroute.mailroom.services import Services
from inkroute.names import DISCARDED, REVIEW
from inkroute_workers.api import schemas, showing, spreadsheet
from inkroute_workers.api.context import AppServices, Limit, Visible, WithDestination, seconds_of
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page

router = guarded_router("documents")
_ROWS_AT_ONCE = 1000


async def _of_fields(
    type: Annotated[str | None, Query(max_length=60, description="Such as `invoice`.")] = None,
    number: Annotated[str | None, Query(max_length=60, description="Part of its number or order.")] = None,
    min_total: Annotated[float | None, Query(allow_inf_nan=False, description="Whatever its sign.")] = None,
    max_total: Annotated[float | None, Query(allow_inf_nan=False)] = None,
    currency: Annotated[str | None, Query(max_length=3)] = None,
    date_from: Annotated[date | None, Query(description="The document's own date.")] = None,
    date_to: date | None = None,
    due_to: Annotated[date | None, Query(description="Due on that day or before.")] = None,
    urgent: bool | None = None,
    duplicate: Annotated[bool | None, Query(description="Whether it is a `duplicate_of` another.")] = None,
) -> FieldFilter:
    return FieldFilter(
        type, number, min_total, max_total, currency, date_from, date_to, due_to, urgent, duplicate
    )


async def _filter(
    visible: Visible,
    fields: Annotated[FieldFilter, Depends(_of_fields)],
    status: Status | None = None,
    to: Annotated[str | None, Query(description="The department.")] = None,
    sender: Annotated[str | None, Query(description="The sender, or the name on a matched mark.")] = None,
    text: Annotated[str | None, Query(max_length=500, description="Part of the source or metadata.")] = None,
    words: Annotated[str | None, Query(max_length=500, description="Words that its text holds.")] = None,
    q: Annotated[
        str | None, Query(max_length=500, description="Part of a sender's name, or as `text`, or as `words`.")
    ] = None,
    delivery: Annotated[
        Literal[State, "undelivered"] | None, Query(description="The state of its delivery.")
    ] = None,
    file: Annotated[str | None, Query(description="The stack that it was cut from.")] = None,
    since: Annotated[datetime | None, Query(description="Received from then; UTC unless stated.")] = None,
    until: Annotated[datetime | None, Query(description="Received before then.")] = None,
) -> Filter:
    return Filter(
        status,
        to,
        sender,
        text,
        since=seconds_of(since),
        until=seconds_of(until),
        words=words,
        anywhere=q,
        delivery=delivery,
        file_id=file,
        scope=visible,
        fields=fields,
    )


Where = Annotated[Filter, Depends(_filter)]


@router.get(
    "/documents",
    response_model=schemas.Listing[schemas.Document],
    openapi_extra=needs("review", confined="filtered"),
)
def list_documents(
    services: AppServices,
    where: Where,
    order: Annotated[
        Literal["newest", "oldest", "urgent"],
        Query(description="`urgent` is the oldest first, but urgent mail before all."),
    ] = "newest",
    after: str | None = None,
    limit: Limit = 50,
) -> Any:
    """A page of the documents that pass every filter."""
    with services.catalog.reading() as db:
        if order == "urgent":
            found = urgent_first(db, where, after, limit + 1)
        else:
            found = listing(db, where, after, limit + 1, oldest_first=order == "oldest")
        page, following = one_page(found, limit, lambda document: document.id)
        return {"items": showing.listed(db, page, where.scope), "next": following}


class _Csv(StreamingResponse):
    media_type = "text/csv"


@router.get("/documents.csv", response_class=_Csv, openapi_extra=needs("review", confined="filtered"))
def export_documents(services: AppServices, where: Where) -> _Csv:
    """All the documents that pass every filter, newest first, for a spreadsheet."""
    batches = _batches(services, where)
    # The first is read now, while an outage can still be answered with a status.
    rows = spreadsheet.documents_csv(chain([next(batches)], batches))
    return _Csv(rows, headers={"Content-Disposition": 'attachment; filename="documents.csv"'})


@router.get("/counts", response_model=schemas.Counts, openapi_extra=needs("review", confined="filtered"))
def count_documents(services: AppServices, visible: Visible, channels: WithDestination) -> Any:
    """How much mail has each status, department and state of delivery, and how many samples are enrolled."""
    with services.catalog.reading() as db:
        known = filter(visible.includes, departments.known(db, channels))
        mail = dict.fromkeys(known, 0) | counts.by_destination(db, visible)
        routed = {name: mail[name] for name in sorted(mail) if name not in (REVIEW, DISCARDED)}
        return {
            "statuses": counts.by_status(db, scope=visible),
            "departments": routed,
            "discarded": mail.get(DISCARDED, 0),
            "deliveries": counts.by_delivery(db, sum(routed.values()), visible),
            "samples": counts.samples_by_kind(db, visible),
        }


def _batches(services: Services, where: Filter) -> Iterator[list[showing.Json]]:
    """Each in its own transaction, so that a slow download holds no connection."""
    after = None
    while True:
        with services.catalog.reading() as db:
            batch = showing.listed(db, listing(db, where, after, _ROWS_AT_ONCE), where.scope)
        yield batch
        if len(batch) < _ROWS_AT_ONCE:
            return
        after = batch[-1]["id"]
