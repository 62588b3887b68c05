"""Spot checks of the mail that no person routed."""

from typing import Any

from pydantic import BaseModel, Field

from inkroute.common.proportions import Verdict
from inkroute.mailroom.records import access_log
from inkroute.mailroom.review import spot_checking
from inkroute_workers.api import document_json, schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.routes.decisions import Decided, Forwarding, forwarded

router = GuardedRouter("spot checks")


class Offer(BaseModel):
    document: schemas.WholeDocument | None = Field(description="Null if nothing is left to check.")


class Check(Forwarding):
    """Only `wrong` takes the fields of forwarding."""

    verdict: Verdict
    to: str = Field("", description="Where it belongs. Without one, it goes to review.")


@router.endpoint(
    "GET /spot-checks", "review", spot_checking.MeasuredError, confined="filtered", pool="long work"
)
def read_measured_error(ctx: Context) -> Any:
    """The error of automatic deliveries, as the checks have measured it. The statistics have it too."""
    return spot_checking.measured_error(ctx.services, scope=ctx.scope)


@router.endpoint("POST /spot-checks/next", "review", Offer, confined="filtered")
def offer_spot_check(ctx: Context) -> Any:
    """An automatic delivery, drawn at random. It stays the caller's next until they answer."""
    document = spot_checking.next_check(ctx.services, ctx.actor, ctx.scope)
    access_log.record(ctx.services, ctx.actor, [document.id] if document else [], "details")
    return {"document": document and document_json.whole(ctx, document.id)}


@router.endpoint("POST /documents/{id}/check", "review", Decided, confined="document", pool="pictures")
def check_document(ctx: Context, id: str, check: Check) -> Any:
    """Say whether an automatic delivery was right. A wrong one is forwarded."""
    spot_checking.check(ctx.services, id, check.verdict, ctx.actor, to=check.to, **check.options(ctx))
    return forwarded(ctx, id, check)
