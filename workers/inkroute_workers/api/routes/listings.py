"""Many documents: listed, counted and exported."""

from collections.abc import Iterator
from datetime import date, datetime
from inspect import signature
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import Depends, Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from inkroute.catalog.mail.documents import Status
from inkroute.catalog.mail.outbox import State
from inkroute.catalog.records import audit
from inkroute.catalog.search import counts
from inkroute.catalog.search.listing import FieldFilter, Filter, listing, urgent_first
from inkroute.mailroom.directory import departments
from inkroute.mailroom.services import Services
from inkroute.names import DISCARDED, REVIEW, Kind
from inkroute_workers.api import document_json, schemas, spreadsheet
from inkroute_workers.api.context import Context, seconds_of
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.responses import page_of

router = GuardedRouter("documents")
_ROWS_AT_ONCE = 1000


class Counts(BaseModel):
    statuses: dict[Status, int]
    departments: dict[str, int] = Field(description="Those that have mail, a destination, rule or sender.")
    discarded: int
    deliveries: dict[State, int] = Field(description="Routed mail, by the state of its delivery.")
    samples: dict[Kind, int]


class _Csv(StreamingResponse):
    media_type = "text/csv"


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
    ctx: Context,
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
        scope=ctx.scope,
        fields=fields,
    )


Where = Annotated[Filter, Depends(_filter)]
_FILTERS = {*signature(_filter).parameters, *signature(_of_fields).parameters}


@router.endpoint("GET /documents", "review", schemas.Listing[schemas.Document], confined="filtered")
def list_documents(
    ctx: Context,
    where: Where,
    order: Annotated[
        Literal["newest", "oldest", "urgent"],
        Query(description="`urgent` is the oldest first, but urgent mail before all."),
    ] = "newest",
    after: str | None = None,
    limit: schemas.Limit = 50,
) -> Any:
    """A page of the documents that pass every filter."""
    with ctx.catalog.reading() as db:
        if order == "urgent":
            found = urgent_first(db, where, after, limit + 1)
        else:
            found = listing(db, where, after, limit + 1, oldest_first=order == "oldest")
        return page_of(document_json.listed(db, found, ctx.scope), limit, lambda each: each["id"], dict)


@router.endpoint("GET /documents.csv", "review", _Csv, confined="filtered")
def export_documents(ctx: Context, where: Where) -> _Csv:
    """All the documents that pass every filter, newest first, for a spreadsheet. It is audited."""
    batches = _batches(ctx.services, where)
    # The first is read now, while an outage can still be answered with a status.
    rows = spreadsheet.documents_csv(chain([next(batches)], batches))
    # Only the filters' names are kept: the trail outlives the mail, and a value may be a person's name.
    filters = sorted(name for name, value in ctx.request.query_params.items() if value and name in _FILTERS)
    with ctx.catalog.writing() as db:
        audit.record(db, ctx.actor, "list.export", "documents", filters=filters)
    return _Csv(rows, headers={"Content-Disposition": 'attachment; filename="documents.csv"'})


@router.endpoint("GET /counts", "review", Counts, confined="filtered")
def count_documents(ctx: Context) -> Any:
    """How much mail has each status, department and state of delivery, and how many samples are enrolled."""
    channels = ctx.channels()
    with ctx.catalog.reading() as db:
        known = filter(ctx.scope.includes, departments.known(db, channels))
        mail = dict.fromkeys(known, 0) | counts.by_destination(db, ctx.scope)
        routed = {name: mail[name] for name in sorted(mail) if name not in (REVIEW, DISCARDED)}
        return {
            "statuses": counts.by_status(db, scope=ctx.scope),
            "departments": routed,
            "discarded": mail.get(DISCARDED, 0),
            "deliveries": counts.by_delivery(db, sum(routed.values()), ctx.scope),
            "samples": counts.samples_by_kind(db, ctx.scope),
        }


def _batches(services: Services, where: Filter) -> Iterator[list[document_json.Json]]:
    """Each in its own transaction, so that a slow download holds no connection."""
    after = None
    while True:
        with services.catalog.reading() as db:
            batch = document_json.listed(db, listing(db, where, after, _ROWS_AT_ONCE), where.scope)
        yield batch
        if len(batch) < _ROWS_AT_ONCE:
            return
        after = batch[-1]["id"]
