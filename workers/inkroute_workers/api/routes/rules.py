"""The routing rules."""

from typing import Annotated, Any, Literal

from fastapi import Query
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
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("rules")
_AS_JSON = 3 * MAX_RULES_BYTES
"""Escapes can triple a text."""


class Draft(schemas.Request):
    text: str = Field(description="A rules file.")


class RulesChange(Draft):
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


class MovedDocument(BaseModel):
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


class DepartmentToAdd(BaseModel):
    name: str
    nearest: str | None


class DryRun(schemas.Listing[MovedDocument]):
    examined: int
    by_hand: ByHand
    warnings: list[str] = Field(description="What is likely to be a mistake.")
    new_departments: list[DepartmentToAdd] = Field(description="Those that saving would add.")
    unread: int = Field(description="Documents whose text these rules need, but which has not been read.")


@router.endpoint("GET /rules", "review", Rules)
def read_rules(ctx: Context, version: Annotated[int | None, Query(ge=0)] = None) -> Any:
    """The rules in force, or an earlier version."""
    with ctx.catalog.reading() as db:
        saved = rules.get(db, version)
    return _shown(ctx.services, saved)


@router.endpoint("PUT /rules", "admin", Rules, body=_AS_JSON)
def save_rules(ctx: Context, change: RulesChange) -> Any:
    """Put rules in force, in every worker and for the mail that is waiting in review."""
    warnings = ctx.department_warnings(*parse_rules(change.text).destinations)
    saved = stored_rules.save_rules(ctx.services, change.text, ctx.actor, replaces=change.replaces)
    ctx.reroute_later()
    shown = _shown(ctx.services, saved)
    return shown | {"warnings": warnings + shown["warnings"]}


@router.endpoint("POST /rules/draft", "review", Added, body=_AS_JSON)
def add_to_draft(addition: Addition) -> Any:
    """The text with one more rule: last, or above the first rule that would hide it. Saves nothing."""
    text, line = rewriting.with_rule(addition.text, dict(addition.when.items()), addition.to)
    return {"text": text, "line": line}


@router.endpoint("POST /rules/dry-run", "review", DryRun, body=_AS_JSON, pool="long work")
def try_rules(ctx: Context, draft: Draft, after: str | None = None) -> Any:
    """The stored mail that these rules would route differently, 2,000 documents a page. Saves nothing."""
    run = dry_runs.dry_run(ctx.services, draft.text, after=after)
    new = departments.new_names(ctx.services, parse_rules(draft.text).destinations)
    found = {"items": [move.to_json() for move in run.moves], "next": run.after}
    counts = {"examined": run.examined, "unread": run.unread, "by_hand": run.by_hand}
    return found | counts | {"warnings": run.warnings, "new_departments": [vars(each) for each in new]}


def _shown(services: Services, saved: rules.SavedRules) -> dict[str, Any]:
    parsed = parse_rules(saved.text)
    found = {"departments": parsed.destinations, "warnings": stored_rules.rule_warnings(services, parsed)}
    return vars(saved) | {"created_at": iso(saved.created_at)} | found
