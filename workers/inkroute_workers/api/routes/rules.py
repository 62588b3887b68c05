"""The routing rules."""

from typing import Annotated, Any, Literal

from fastapi import BackgroundTasks, Query
from pydantic import BaseModel, Field

from inkroute.catalog.columns import iso
from inkroute.catalog.directory import rules
from inkroute.catalog.mail.documents import Status
from inkroute.mailroom.directory import departments
from inkroute.mailroom.rules import dry_runs, rewriting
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


class Addition(Draft):
    when: dict[Literal["sender", "logo", "seal", "signature", "text", "addressee", "barcode"], str] = Field(
        min_length=1
    )
    to: str


class Added(BaseModel):
    text: str
    line: int = Field(description="Where the new rule begins.")


class Rules(BaseModel):
    version: int = Field(description="0 until rules are first saved.")
    text: str
    departments: list[str]
    warnings: list[str] = Field(description="What is likely to be a mistake.")
    created_by: str | None
    created_at: schemas.Time | None


class Move(BaseModel):
    id: str
    source: str
    status: Status
    from_: str = Field(alias="from")
    decided_by: str | None = Field(description="The person who chose where it is.")
    follows: bool = Field(description="It has reached nobody, so it really moves when the rules are saved.")
    route: schemas.Route


class ByHand(BaseModel):
    """The mail that a person routed, by where these rules would have sent it."""

    same: int = 0
    elsewhere: int = 0
    review: int = 0


class NewDepartment(BaseModel):
    name: str
    nearest: str


class DryRun(schemas.Listing[Move]):
    examined: int
    by_hand: ByHand
    warnings: list[str] = Field(description="What is likely to be a mistake.")
    new_departments: list[NewDepartment] = Field(description="Those that saving would add.")
    unread: int = Field(description="Documents whose text these rules need, but which has not been read.")


@router.get("/rules", response_model=Rules, openapi_extra=needs("review"))
def read_rules(services: AppServices, version: Annotated[int | None, Query(ge=0)] = None) -> Any:
    """The rules in force, or an earlier version."""
    with services.catalog.reading() as db:
        saved = rules.get(db, version)
    return _shown(services, saved)


@router.put("/rules", response_model=Rules, openapi_extra=needs("admin", _AS_JSON))
def save_rules(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, change: Change
) -> Any:
    """Put rules in force, in every worker and for the mail that is waiting in review."""
    new = departments.new_names(services, parse_rules(change.text).destinations)
    saved = stored_rules.save_rules(services, change.text, actor, replaces=change.replaces)
    later.add_task(workers.route_waiting_mail)
    shown = _shown(services, saved)
    return shown | {"warnings": [*(each.warning for each in new), *shown["warnings"]]}


@router.post("/rules/draft", response_model=Added, openapi_extra=needs("review", _AS_JSON))
def add_to_draft(addition: Addition) -> Any:
    """The text with one more rule: last, or above the first rule that would hide it. Saves nothing."""
    text, line = rewriting.with_rule(addition.text, dict(addition.when.items()), addition.to)
    return {"text": text, "line": line}


@router.post(
    "/rules/dry-run",
    response_model=DryRun,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review", _AS_JSON),
)
def try_rules(services: AppServices, draft: Draft, after: str | None = None) -> Any:
    """The stored mail that these rules would route differently, 2,000 documents a page. Saves nothing."""
    run = dry_runs.dry_run(services, draft.text, after=after)
    found = {"examined": run.examined, "warnings": run.warnings, "unread": run.unread}
    new = departments.new_names(services, parse_rules(draft.text).destinations)
    found |= {"by_hand": run.by_hand, "new_departments": [vars(each) for each in new]}
    return {"items": [move.to_json() for move in run.moves], "next": run.after} | found


def _shown(services: Services, saved: rules.SavedRules) -> dict[str, Any]:
    parsed = parse_rules(saved.text)
    found = {"departments": parsed.destinations, "warnings": stored_rules.rule_warnings(services, parsed)}
    return vars(saved) | {"created_at": iso(saved.created_at)} | found
