"""The supervisor's figures."""

import time
from datetime import UTC, date, datetime
from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.catalog.search import counts, statistics
from inkroute.catalog.search.statistics import DAY
from inkroute.mailroom.review import spot_checking
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("statistics")
_DAYS_PLOTTED = 30


class Outcomes(BaseModel):
    documents: int = Field(description="The sum of the other counts, without `misrouted`.")
    automatic: int = Field(description="Routed with no person, and not forwarded since.")
    reviewed: int = Field(description="Routed by a person, and not forwarded since.")
    forwarded: int = Field(description="Moved after it was routed.")
    misrouted: int = Field(description="Those of the forwarded that no person had routed.")
    waiting: int = Field(description="In review, and never routed.")
    discarded: int
    failed: int
    unfinished: int
    automatic_share: float | None = Field(description="Of the finished mail; null if there is none.")
    forwarded_share: float | None = Field(description="Of the mail that was ever routed.")


class Day(Outcomes):
    day: date


class ReviewQueue(BaseModel):
    documents: int
    oldest_seconds: float = Field(description="Since it was received.")
    ages: dict[str, int] = Field(description="Under an `hour`, else a `day`, else a `week`, else `older`.")
    urgent: int
    oldest_urgent_seconds: float


class Undelivered(BaseModel):
    department: str
    pending: int
    skipped: int
    failed: int
    delayed: int = Field(description="Those of the pending that are failing, or that nothing has tried.")
    notices: int = Field(description="Withdrawals, deletions and other news that do not get through.")
    error: str | None = Field(description="The latest cause.")


class UnknownSender(BaseModel):
    group: int | str = Field(description="A group of /discovery.")
    kind: str = Field(description="A kind of mark, or `print`.")
    mark: int | None = Field(description="Its most typical mark; null for `print`.")
    document: str = Field(description="Its most typical document.")
    documents: int
    waiting: int = Field(description="Its documents that are in review.")


class WaitingSender(BaseModel):
    name: str
    waiting: int


class Statistics(Outcomes):
    days: list[Day] = Field(description="By the day of receipt, oldest first.")
    measured_error: spot_checking.MeasuredError = Field(description="By spot checks.")
    review_queue: ReviewQueue
    undelivered: list[Undelivered]
    unknown_senders: list[UnknownSender] = Field(description="Those that would save most work if named.")
    waiting_senders: list[WaitingSender] = Field(description="The known senders with most mail in review.")


@router.endpoint("GET /statistics", "review", Statistics, confined="filtered", pool="long work")
def read_statistics(
    ctx: Context,
    days: Annotated[
        int | None, Query(ge=1, le=366, description="Count only the last days' mail, today included.")
    ] = None,
    utc_offset: Annotated[int, Query(ge=-840, le=840, description="Minutes east of UTC, for the days.")] = 0,
) -> Any:
    """What became of the mail, in all and day by day, and what waits. Without `days`, 30 are listed."""
    listed, offset = days or _DAYS_PLOTTED, utc_offset * 60
    first = ((time.time() + offset) // DAY - listed + 1) * DAY
    with ctx.catalog.reading() as db:
        total = statistics.outcomes(db, first - offset if days else None, ctx.scope)
        daily = statistics.by_period(db, first - offset, DAY, listed, ctx.scope)
        queue, undelivered = statistics.review_queue(db, ctx.scope), counts.undelivered(db, ctx.scope)
        troubles = counts.delivery_troubles(db, ctx.scope)
        unknown = statistics.unknown_senders(db, scope=ctx.scope)
        known = statistics.waiting_by_sender(db, scope=ctx.scope)
    return total.to_json() | {
        "days": [
            each.to_json() | {"day": datetime.fromtimestamp(first + index * DAY, UTC).date()}
            for index, each in enumerate(daily)
        ],
        "measured_error": spot_checking.measured_error(ctx.services, days, ctx.scope),
        "review_queue": queue._asdict(),
        "undelivered": [
            {"department": name, "pending": 0, "skipped": 0, "failed": 0}
            | undelivered.get(name, {})
            | troubles.get(name, counts.Trouble())._asdict()
            for name in sorted({*undelivered, *troubles})
        ],
        "unknown_senders": [each._asdict() for each in unknown],
        "waiting_senders": [{"name": name, "waiting": count} for name, count in known.items()],
    }
