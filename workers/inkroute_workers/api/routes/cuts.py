"""The cuts of a stack: reading them, and a person's corrections."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from inkroute.catalog.mail.documents import Status
from inkroute.mailroom.review import cutting
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("stacks")


class PageOfStack(BaseModel):
    number: int
    blank: bool
    separator: bool


class PartOfStack(BaseModel):
    pages: list[int] = Field(description="As numbered in the file.")
    sure: bool
    id: str | None = Field(
        description="The file's own id while it is not cut; null until the part is stored."
    )
    status: Literal[Status, "deleted"] = Field(description="Only a part in `review` can be changed.")


class Cuts(BaseModel):
    file: str = Field(description="The id of the whole file, whose page pictures go by these numbers.")
    status: Status
    revision: int = Field(description="Rises when a person changes the file. It is not the document's own.")
    changed_by: str | None = Field(description="The last person who did.")
    pages: list[PageOfStack]
    parts: list[PartOfStack]


class NewCuts(schemas.Change):
    parts: list[list[int]] = Field(description="The pages of each document, as numbered in the file.")
    replaces: list[str] = Field([], description="The ids of the documents to cut or join. Default: this one.")
    blank: list[int] = Field([], description="Pages to leave out as blank.")


@router.endpoint("GET /documents/{id}/cuts", "review", Cuts, confined="filtered")
def read_cuts(ctx: Context, id: str) -> Any:
    """How the file is cut, or could be. The id is that of the file or of any of its parts."""
    return cutting.read_cuts(ctx.services, id, ctx.scope).to_json()


@router.endpoint("POST /documents/{id}/cuts", "review", Cuts, status=202, confined="filtered")
def change_cuts(ctx: Context, id: str, new: NewCuts) -> Any:
    """Cut, join or confirm documents that wait in review. The new parts are then stored and routed."""
    file = cutting.read_cuts(ctx.services, id, ctx.scope).file.id
    follow = cutting.cut(
        ctx.services,
        id,
        ctx.actor,
        new.parts,
        replaces=new.replaces,
        blank=new.blank,
        revision=new.revision,
        visible=ctx.scope,
    )
    ctx.broker.enqueue(follow)
    return cutting.read_cuts(ctx.services, file, ctx.scope).to_json()
