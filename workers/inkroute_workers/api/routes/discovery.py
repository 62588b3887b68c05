"""Groups of unknown marks and letterheads, for a person to name."""

from typing import Annotated, Any, Literal

from fastapi import BackgroundTasks, Query
from pydantic import BaseModel, Field

from inkroute.mailroom.directory import departments, discovery, sender_profiles
from inkroute.senders.records import ClueKind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import LIMIT_LONG_WORK, Actor, AppServices, Limit, Visible, Workers
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("discovery")

GroupKind = Literal["logo", "seal", "signature", "print"]


class Member(BaseModel):
    mark: int | None = Field(description="Null in a group of kind `print`.")
    id: str = Field(description="Its document.")
    source: str
    page: int
    box: schemas.Edges


class SharedClue(BaseModel):
    kind: ClueKind
    value: str


class Group(BaseModel):
    group: int | str = Field(description="A number, but text for a group of kind `print`.")
    kind: GroupKind
    size: int
    waiting: int = Field(description="How many of its documents are not yet routed.")
    members: list[Member] = Field(description="The most typical first.")
    suggested_name: str | None = Field(description="The name that is printed or typed on the mail.")
    evidence: list[SharedClue] = Field(description="What the documents of a `print` group have in common.")


class Named(schemas.Listing[schemas.Sample]):
    notes: list[str] = Field(description="Where the sender's mail goes now, and what comes before that.")
    warnings: list[str] = Field(description="That the department is new, and the nearest known one.")


class Regrouping(schemas.Request):
    kind: GroupKind


class Naming(schemas.Request):
    name: str
    to: str | None = Field(None, description="The department for the sender's waiting and future mail.")
    person: bool = Field(False, description="Learn the signer of a `print` group, and not its letterhead.")
    without: list[int | str] = Field(
        [], max_length=1000, description="Marks that do not belong; documents, in a group of kind `print`."
    )


@router.get(
    "/discovery", response_model=schemas.Listing[Group], openapi_extra=needs("review", confined="filtered")
)
def list_groups(
    services: AppServices,
    visible: Visible,
    kind: Annotated[GroupKind | None, Query(description="Without it, every kind but `print`.")] = None,
    limit: Limit = 50,
    dismissed: Annotated[bool, Query(description="List the dismissed groups instead.")] = False,
) -> Any:
    """The largest of the groups last found that nobody has named yet. This groups nothing anew."""
    return {
        "items": [
            group.to_json() for group in discovery.unnamed_groups(services, kind, limit, visible, dismissed)
        ]
    }


@router.post(
    "/discovery",
    response_model=schemas.Listing[Group],
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review"),
)
def find_groups(services: AppServices, visible: Visible, regrouping: Regrouping, limit: Limit = 50) -> Any:
    """Group the newest 1,000 unknown marks of a kind, or documents, anew. It can take a minute."""
    discovery.regroup(services, regrouping.kind)
    return list_groups(services, visible, regrouping.kind, limit)


@router.post(
    "/discovery/{group}",
    status_code=201,
    response_model=Named,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review"),
)
def name_group(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    group: str,
    naming: Naming,
) -> Any:
    """Learn a sender from the group's three most typical members. Waiting mail is routed again."""
    without = [discovery.group_id(str(member)) for member in naming.without]
    was, new = (
        sender_profiles.department_of(services, naming.name),
        departments.new_names(services, [naming.to]),
    )
    enrolled = discovery.name_group(
        services, discovery.group_id(group), naming.name, actor, without, naming.to, naming.person
    )
    later.add_task(workers.route_waiting_mail)
    said = {
        "notes": discovery.notes_on(services, naming.name, was),
        "warnings": [each.warning for each in new],
    }
    return {"items": [sample.to_json() for sample in enrolled]} | said


@router.post("/discovery/{group}/dismiss", status_code=204, openapi_extra=needs("review"))
def dismiss_group(services: AppServices, actor: Actor, group: str) -> None:
    """Say that a group is no sender's, such as your own stamp. It and its like are not offered again."""
    discovery.dismiss(services, discovery.group_id(group), actor)


@router.delete("/discovery/{group}/dismiss", status_code=204, openapi_extra=needs("review"))
def restore_group(services: AppServices, actor: Actor, group: str) -> None:
    """Offer a dismissed group again."""
    discovery.restore(services, discovery.group_id(group), actor)
