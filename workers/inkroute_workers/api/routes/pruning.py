"""Shortlisting the writers of a pen signature, or the lexicon entries of a handwritten word."""

import json
from typing import Annotated, Any

from fastapi import File, UploadFile
from pydantic import BaseModel, Field

from inkroute_workers.api import schemas
from inkroute_workers.api.context import ONE_FILE, Context
from inkroute_workers.api.guard import MEGABYTE, GuardedRouter
from inkroute_workers.broker.pruning import ask_pen, ask_words

router = GuardedRouter("pruning")

PenData = Annotated[
    str | list[Any] | dict[str, Any],
    Field(description="The text of a pen file (SVC, CSV or JSON), or a signature pad's strokes as they are."),
]


class PenQuery(schemas.Request):
    signature: PenData
    references: dict[str, list[PenData]] = Field(description="Each writer's signatures.")
    top: int = Field(5, ge=1)


class Shortlist(BaseModel):
    candidates: list[schemas.Candidate]


@router.endpoint(
    "POST /prune/pen", "submit", Shortlist, confined="allowed", body=16 * MEGABYTE, pool="long work"
)
def prune_pen(ctx: Context, query: PenQuery) -> Any:
    """The likeliest writers of a signature from a signing pad, best first. Nothing is kept."""
    references = {writer: list(map(_as_file, signed)) for writer, signed in query.references.items()}
    found = ask_pen(ctx.services, ctx.broker, _as_file(query.signature), references, query.top)
    return {"candidates": [candidate.to_json() for candidate in found]}


@router.endpoint(
    "POST /prune/words",
    "submit",
    Shortlist,
    confined="allowed",
    body=32 * MEGABYTE,
    pool="long work",
    dependencies=[ONE_FILE],
)
def prune_words(
    ctx: Context,
    file: Annotated[UploadFile, File(description="A picture of one handwritten entry.")],
    lexicon: Annotated[UploadFile, File(description="Text with one entry a line.")],
) -> Any:
    """The entries that the handwriting may be, best first. Nothing is kept."""
    found = ask_words(ctx.services, ctx.broker, file.file.read(), lexicon.file.read())
    return {"candidates": [candidate.to_json() for candidate in found]}


def _as_file(data: PenData) -> bytes:
    return (data if isinstance(data, str) else json.dumps(data)).encode(errors="replace")
