"""Groups of unknown marks and letterheads, for a person to name."""

from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import BaseModel, Field

from inkroute.mailroom.directory import discovery, sender_profiles
from inkroute.senders.records import ClueKind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("discovery")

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


class Named(schemas.Listing[schemas.Sample], schemas.Warned):
    notes: list[str] = Field(description="Where the sender's mail goes now, and what comes before that.")


class Regrouping(schemas.Request):
    kind: GroupKind


class Naming(schemas.Request):
    name: str
    to: str | None = Field(None, description="The department for the sender's waiting and future mail.")
    person: bool = Field(False, description="Learn the signer of a `print` group, and not its letterhead.")
    without: list[int | str] = Field(
        [], max_length=1000, description="Marks that do not belong; documents, in a group of kind `print`."
    )


@router.endpoint("GET /discovery", "review", schemas.Listing[Group], confined="filtered")
def list_groups(
    ctx: Context,
    kind: Annotated[GroupKind | None, Query(description="Without it, every kind but `print`.")] = None,
    limit: schemas.Limit = 50,
    dismissed: Annotated[bool, Query(description="List the dismissed groups instead.")] = False,
) -> Any:
    """The largest of the groups last found that nobody has named yet. This groups nothing anew."""
    found = discovery.unnamed_groups(ctx.services, kind, limit, ctx.scope, dismissed)
    return {"items": [group.to_json() for group in found]}


@router.endpoint("POST /discovery", "review", schemas.Listing[Group], pool="long work")
def find_groups(ctx: Context, regrouping: Regrouping, limit: schemas.Limit = 50) -> Any:
    """Group the newest 1,000 unknown marks of a kind, or documents, anew. It can take a minute."""
    discovery.regroup(ctx.services, regrouping.kind)
    return list_groups(ctx, regrouping.kind, limit)


@router.endpoint("POST /discovery/{group}", "review", Named, status=201, pool="long work")
def name_group(ctx: Context, group: str, naming: Naming) -> Any:
    """Learn a sender from the group's three most typical members. Waiting mail is routed again."""
    without = [discovery.group_id(str(member)) for member in naming.without]
    was = sender_profiles.department_of(ctx.services, naming.name)
    warnings = ctx.department_warnings(naming.to)
    enrolled = discovery.name_group(
        ctx.services, discovery.group_id(group), naming.name, ctx.actor, without, naming.to, naming.person
    )
    ctx.reroute_later()
    notes = discovery.notes_on(ctx.services, naming.name, was)
    return {"items": [sample.to_json() for sample in enrolled], "notes": notes, "warnings": warnings}


@router.endpoint("POST /discovery/{group}/dismiss", "review", status=204)
def dismiss_group(ctx: Context, group: str) -> None:
    """Say that a group is no sender's, such as your own stamp. It and its like are not offered again."""
    discovery.dismiss(ctx.services, discovery.group_id(group), ctx.actor)


@router.endpoint("DELETE /discovery/{group}/dismiss", "review", status=204)
def restore_group(ctx: Context, group: str) -> None:
    """Offer a dismissed group again."""
    discovery.restore(ctx.services, discovery.group_id(group), ctx.actor)
