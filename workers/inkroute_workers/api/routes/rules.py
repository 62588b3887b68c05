"""The routing rules."""

from typing import Annotated, Any

from fastapi import BackgroundTasks, Query
from pydantic import Field

from inkroute.catalog import rules
from inkroute.catalog.columns import iso
from inkroute.mailroom.rules import editing as stored_rules
from inkroute.mailroom.services import Services
from inkroute.routing import parse_rules
from inkroute.routing.parsing import MAX_RULES_BYTES
from inkroute_workers.api import schemas
from inkroute_workers.api.context import LIMIT_LONG_WORK, Actor, AppServices, Workers
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("rules")
_AS_JSON = 3 * MAX_RULES_BYTES
"""Escapes can triple a text."""


class Draft(schemas.Request):
    text: str = Field(description="A rules file.")


class Change(Draft):
    replaces: int | None = Field(None, description="The version that was edited. Any later one gives 409.")


@router.get("/rules", response_model=schemas.Rules, openapi_extra=needs("review"))
def read_rules(services: AppServices, version: Annotated[int | None, Query(ge=0)] = None) -> Any:
    """The rules in force, or an earlier version."""
    with services.catalog.reading() as db:
        saved = rules.get(db, version)
    return _shown(services, saved)


@router.put("/rules", response_model=schemas.Rules, openapi_extra=needs("admin", _AS_JSON))
def save_rules(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, change: Change
) -> Any:
    """Put rules in force, in every worker and for the mail that is waiting in review."""
    saved = stored_rules.save_rules(services, change.text, actor, replaces=change.replaces)
    later.add_task(workers.route_waiting_mail)
    return _shown(services, saved)


@router.post(
    "/rules/dry-run",
    response_model=schemas.DryRun,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review", _AS_JSON),
)
def try_rules(services: AppServices, draft: Draft, after: str | None = None) -> Any:
    """The stored mail that these rules would route differently, 2,000 documents a page. Saves nothing."""
    run = stored_rules.dry_run(services, draft.text, after=after)
    found = {"examined": run.examined, "warnings": run.warnings, "unread": run.unread}
    return {"items": [move.to_json() for move in run.moves], "next": run.after} | found


def _shown(services: Services, saved: rules.SavedRules) -> dict[str, Any]:
    parsed = parse_rules(saved.text)
    found = {"departments": parsed.destinations, "warnings": stored_rules.rule_warnings(services, parsed)}
    return vars(saved) | {"created_at": iso(saved.created_at)} | found
