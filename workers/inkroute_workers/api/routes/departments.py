"""The departments: listing, adding, renaming, merging and closing them."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.catalog.directory import departments as stored
from inkroute.catalog.directory import senders
from inkroute.mailroom.directory import departments, reorganising
from inkroute.mailroom.services import rules_in_force
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("departments")


class Uses(BaseModel):
    rules: int
    senders: int
    recipients: int
    references: int
    keys: int
    learnt: int = Field(description="The sorted documents that the learning in force had for it.")
    documents: int


class Department(BaseModel):
    name: str
    closed: bool
    former_names: list[str] = Field(description="They still mean it, wherever they are typed.")
    channel: str | None = Field(
        description="webhook, folder, bucket, email or none; null with no destination."
    )
    uses: Uses | None = Field(description="Null unless it is asked for, by a key that sees all mail.")
    like: str | None = Field(description="With `uses`: the name that this may be mistyped for.")
    revision: int


class ListedDepartment(Department):
    has_rule: bool
    has_sender: bool


class ChangedDepartment(Department):
    notes: list[str] = Field(description="What a person should know about the change just made.")


class TypedName(BaseModel):
    name: str = Field(description="As it would be stored.")
    is_new: bool = Field(False, description="No department has the name, and others are known.")
    nearest: str | None = Field(None, description="The department whose name is like a new one, if any is.")
    is_slip: bool = Field(False, description="The nearest is only a letter or two away.")


class NewDepartment(schemas.Request):
    name: str


class DepartmentRenaming(schemas.Change):
    name: str


class DepartmentMerging(schemas.Change):
    into: str = Field(description="The department that stays.")


@router.endpoint("GET /departments", "review", schemas.Listing[ListedDepartment], confined="allowed")
def list_departments(
    ctx: Context,
    closed: Annotated[bool, Query(description="List the closed ones too.")] = False,
    uses: Annotated[bool, Query(description="Count what leads to each, and its mail.")] = False,
) -> Any:
    """The departments that mail can be sent to."""
    found = reorganising.listing(ctx.services, count=uses and not ctx.scope.confined)
    with ctx.catalog.reading() as db:
        ruled, taught = rules_in_force(db)[1].destinations, senders.departments(db)
    return {
        "items": [
            each.to_json() | {"has_rule": each.name in ruled, "has_sender": each.name in taught}
            for each in found
            if closed or not each.closed
        ]
    }


@router.endpoint("GET /department-name", "review", TypedName, confined="allowed")
def check_department_name(ctx: Context, typed: Annotated[str, Query(min_length=1, max_length=200)]) -> Any:
    """What a typed name would mean, so that a person can be asked before it makes a new department."""
    for new in departments.new_names(ctx.services, [typed]):
        return vars(new) | {"is_new": True, "is_slip": new.is_slip}
    with ctx.catalog.reading() as db:
        found = stored.find(db, typed)
    return {"name": found.name if found else stored.spelling(typed)}


@router.endpoint("POST /departments", "admin", ChangedDepartment, status=201, pool="long work")
def add_department(ctx: Context, new: NewDepartment) -> Any:
    """Add a department. One that exists stays as it is."""
    return reorganising.add(ctx.services, new.name, ctx.actor).to_json()


@router.endpoint("POST /departments/{name}/rename", "admin", ChangedDepartment, pool="long work")
def rename_department(ctx: Context, name: str, change: DepartmentRenaming) -> Any:
    """Rename a department, also in the rules, senders, lists, keys, what was learnt and stored mail."""
    ctx.reroute_later()
    return reorganising.rename(ctx.services, name, change.name, ctx.actor, change.revision).to_json()


@router.endpoint("POST /departments/{name}/merge", "admin", ChangedDepartment, pool="long work")
def merge_department(ctx: Context, name: str, change: DepartmentMerging) -> Any:
    """Give all that this department has to another, and answer with that one."""
    ctx.reroute_later()
    return reorganising.merge(ctx.services, name, change.into, ctx.actor, change.revision).to_json()


@router.endpoint("POST /departments/{name}/close", "admin", ChangedDepartment, pool="long work")
def close_department(ctx: Context, name: str, change: schemas.Change | None = None) -> Any:
    """Send a department no more mail. What would go there, or is still owed to it, waits in review."""
    ctx.reroute_later()
    return reorganising.close(ctx.services, name, ctx.actor, change.revision if change else None).to_json()


@router.endpoint("POST /departments/{name}/reopen", "admin", ChangedDepartment, pool="long work")
def reopen_department(ctx: Context, name: str, change: schemas.Change | None = None) -> Any:
    """Send a closed department mail again, and the mail that has waited for it."""
    ctx.reroute_later()
    return reorganising.reopen(ctx.services, name, ctx.actor, change.revision if change else None).to_json()
