"""The enrolled samples."""

import base64
import json
from typing import Annotated, Any

from fastapi import Form, Query

from inkroute.catalog.directory import samples
from inkroute.catalog.directory.samples import StoredSample
from inkroute.errors import InputError
from inkroute.mailroom.directory import gallery_samples
from inkroute.names import REVIEW, Kind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.examples import AnExample
from inkroute_workers.api.guard import WITH_A_FILE, GuardedRouter
from inkroute_workers.api.responses import Png, page_of

router = GuardedRouter("gallery")


@router.endpoint("GET /gallery", "review", schemas.Listing[schemas.Sample], confined="filtered")
def list_samples(
    ctx: Context,
    kind: Kind | None = None,
    name: str | None = None,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: str | None = None,
    limit: schemas.Limit = 50,
) -> Any:
    """A page of the samples, by kind and then name."""
    place, visible = _place(after) if after else None, ctx.scope.sample_condition()
    with ctx.catalog.reading() as db:
        found = samples.listing(db, kind, name, after=place, limit=limit + 1, text=text, where=visible)
    return page_of(found, limit, _cursor)


@router.endpoint(
    "POST /gallery",
    "review",
    schemas.Sample,
    status=201,
    confined="filtered",
    body=WITH_A_FILE,
    pool="pictures",
)
def enrol_sample(
    ctx: Context, example: AnExample, name: Annotated[str, Form(description="The sender.")]
) -> Any:
    """Enrol a crop, a page's one mark of this kind, or a box on a page. Waiting mail is routed again."""
    if ctx.scope.confined and not (example.document and ctx.scope.includes(REVIEW)):
        raise InputError(
            "forbidden", "A confined key may enrol only from stored mail, and only if it sees review."
        )
    sample = gallery_samples.enrol(
        ctx.services, example.kind, name, example.crop, ctx.actor, example.document
    )
    ctx.reroute_later()
    return sample.to_json()


@router.endpoint("GET /gallery/{id}/crop", "review", Png, confined="filtered")
def read_sample_crop(ctx: Context, id: str) -> Png:
    """The sample's picture."""
    with ctx.catalog.reading() as db:
        ctx.scope.check_sample(db, id)
        return Png(samples.crop(db, id))


@router.endpoint("DELETE /gallery/{id}", "admin", status=204)
def remove_sample(ctx: Context, id: str) -> None:
    """Remove a sample. Mail that it has already routed stays where it went."""
    with ctx.catalog.writing() as db:
        samples.remove(db, id, ctx.actor)


def _cursor(sample: StoredSample) -> str:
    """The whole place in the order, which outlives the sample's removal."""
    return base64.urlsafe_b64encode(json.dumps([sample.kind, sample.name, sample.id]).encode()).decode()


def _place(cursor: str) -> tuple[str, str, str]:
    try:
        kind, name, id_ = map(str, json.loads(base64.urlsafe_b64decode(cursor)))
    except (ValueError, TypeError, RecursionError):
        raise InputError("bad_request", "`after` is not valid. Give the `next` of the page before.") from None
    return kind, name, id_
