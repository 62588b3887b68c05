"""Spot checks of the mail that no person routed."""

from typing import Any

from fastapi import BackgroundTasks
from pydantic import BaseModel, Field

from inkroute.common.proportions import Verdict
from inkroute.mailroom.review import spot_checking
from inkroute_workers.api import schemas, showing
from inkroute_workers.api.context import (
    LIMIT_LONG_WORK,
    LIMIT_PICTURES,
    Actor,
    AppServices,
    Visible,
    WithDestination,
    Workers,
)
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.routes.decisions import Decided, Forwarding, forwarded

router = guarded_router("spot checks")


class Offer(BaseModel):
    document: schemas.WholeDocument | None = Field(description="Null if nothing is left to check.")


class Check(Forwarding):
    """Only `wrong` takes the fields of forwarding."""

    verdict: Verdict
    to: str = Field("", description="Where it belongs. Without one, it goes to review.")


@router.get(
    "/spot-checks",
    response_model=spot_checking.MeasuredError,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review", confined="filtered"),
)
def read_measured_error(services: AppServices, visible: Visible) -> Any:
    """The error of automatic deliveries, as the checks have measured it. The statistics have it too."""
    return spot_checking.measured_error(services, scope=visible)


@router.post("/spot-checks/next", response_model=Offer, openapi_extra=needs("review", confined="filtered"))
def offer_spot_check(services: AppServices, actor: Actor, visible: Visible) -> Any:
    """An automatic delivery, drawn at random. It stays the caller's next until they answer."""
    document = spot_checking.next_check(services, actor, visible)
    return {"document": document and showing.whole(services, document.id, visible)}


@router.post(
    "/documents/{id}/check",
    response_model=Decided,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=needs("review", confined="document"),
)
def check_document(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    departments: WithDestination,
    later: BackgroundTasks,
    id: str,
    check: Check,
) -> Any:
    """Say whether an automatic delivery was right. A wrong one is forwarded."""
    spot_checking.check(
        services,
        id,
        check.verdict,
        actor,
        revision=check.revision,
        to=check.to,
        scope=visible,
        with_destination=departments,
        **check.teaching(),
    )
    return forwarded(services, workers, visible, later, id, check)
