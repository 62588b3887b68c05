"""The departments: listing, adding, renaming, merging and closing them."""

from typing import Annotated, Any

from fastapi import BackgroundTasks, Query
from pydantic import BaseModel, Field

from inkroute.catalog.directory import departments as stored
from inkroute.catalog.directory import senders
from inkroute.mailroom.directory import departments, reorganising
from inkroute.mailroom.services import rules_in_force
from inkroute.routing.departments import slip_of
from inkroute_workers.api import schemas
from inkroute_workers.api.context import LIMIT_LONG_WORK, Actor, AppServices, Visible, Workers
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("departments")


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


class Listed(Department):
    has_rule: bool
    has_sender: bool


class Changed(Department):
    notes: list[str] = Field(description="What a person should know about the change just made.")


class TypedName(BaseModel):
    name: str = Field(description="As it would be stored.")
    nearest: str | None = Field(description="Null unless the name is new, and other departments are known.")
    is_slip: bool = Field(description="The nearest is only a letter or two away.")


class NewDepartment(schemas.Request):
    name: str


class Change(schemas.Request):
    revision: int | None = Field(default=None, description="The one that was seen. Any other gives 409.")


class Renaming(Change):
    name: str


class Merging(Change):
    into: str = Field(description="The department that stays.")


_CHANGE: dict[str, Any] = {
    "response_model": Changed,
    "dependencies": [LIMIT_LONG_WORK],
    "openapi_extra": needs("admin"),
}


@router.get(
    "/departments", response_model=schemas.Listing[Listed], openapi_extra=needs("review", confined="allowed")
)
def list_departments(
    services: AppServices,
    visible: Visible,
    closed: Annotated[bool, Query(description="List the closed ones too.")] = False,
    uses: Annotated[bool, Query(description="Count what leads to each, and its mail.")] = False,
) -> Any:
    """The departments that mail can be sent to."""
    found = reorganising.listing(services, count=uses and not visible.confined)
    with services.catalog.reading() as db:
        ruled, taught = rules_in_force(db)[1].destinations, senders.departments(db)
    return {
        "items": [
            each.to_json() | {"has_rule": each.name in ruled, "has_sender": each.name in taught}
            for each in found
            if closed or not each.closed
        ]
    }


@router.get("/department-name", response_model=TypedName, openapi_extra=needs("review", confined="allowed"))
def check_department_name(
    services: AppServices, typed: Annotated[str, Query(min_length=1, max_length=200)]
) -> Any:
    """What a typed name would mean, so that a person can be asked before it makes a new department."""
    for new in departments.new_names(services, [typed]):
        return vars(new) | {"is_slip": slip_of(new.name, [new.nearest]) is not None}
    with services.catalog.reading() as db:
        found = stored.find(db, typed)
    return {"name": found.name if found else stored.spelling(typed), "nearest": None, "is_slip": False}


@router.post("/departments", status_code=201, **_CHANGE)
def add_department(services: AppServices, actor: Actor, new: NewDepartment) -> Any:
    """Add a department. One that exists stays as it is."""
    return reorganising.add(services, new.name, actor).to_json()


@router.post("/departments/{name}/rename", **_CHANGE)
def rename_department(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, name: str, change: Renaming
) -> Any:
    """Rename a department, also in the rules, senders, lists, keys, what was learnt and stored mail."""
    later.add_task(workers.route_waiting_mail)
    return reorganising.rename(services, name, change.name, actor, change.revision).to_json()


@router.post("/departments/{name}/merge", **_CHANGE)
def merge_department(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, name: str, change: Merging
) -> Any:
    """Give all that this department has to another, and answer with that one."""
    later.add_task(workers.route_waiting_mail)
    return reorganising.merge(services, name, change.into, actor, change.revision).to_json()


@router.post("/departments/{name}/close", **_CHANGE)
def close_department(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    name: str,
    change: Change | None = None,
) -> Any:
    """Send a department no more mail. What would go there, or is still owed to it, waits in review."""
    later.add_task(workers.route_waiting_mail)
    return reorganising.close(services, name, actor, change.revision if change else None).to_json()


@router.post("/departments/{name}/reopen", **_CHANGE)
def reopen_department(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    name: str,
    change: Change | None = None,
) -> Any:
    """Send a closed department mail again, and the mail that has waited for it."""
    later.add_task(workers.route_waiting_mail)
    return reorganising.reopen(services, name, actor, change.revision if change else None).to_json()
