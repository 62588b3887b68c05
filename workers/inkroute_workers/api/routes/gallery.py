"""The enrolled samples."""

import base64
import json
from typing import Annotated, Any

from fastapi import BackgroundTasks, Form, Query

from inkroute.catalog.directory import samples
from inkroute.catalog.directory.samples import StoredSample
from inkroute.errors import InputError
from inkroute.mailroom.directory import gallery_samples
from inkroute.names import REVIEW, Kind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import (
    LIMIT_PICTURES,
    WITH_A_FILE,
    Actor,
    AppServices,
    Limit,
    Visible,
    Workers,
)
from inkroute_workers.api.examples import AnExample
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page
from inkroute_workers.api.routes.downloads import Png

router = guarded_router("gallery")


@router.get(
    "/gallery",
    response_model=schemas.Listing[schemas.Sample],
    openapi_extra=needs("review", confined="filtered"),
)
def list_samples(
    services: AppServices,
    visible: Visible,
    kind: Kind | None = None,
    name: str | None = None,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: str | None = None,
    limit: Limit = 50,
) -> Any:
    """A page of the samples, by kind and then name."""
    with services.catalog.reading() as db:
        found = samples.listing(
            db,
            kind,
            name,
            after=_place(after) if after else None,
            limit=limit + 1,
            text=text,
            where=visible.sample_condition(),
        )
    page, following = one_page(found, limit, _cursor)
    return {"items": [sample.to_json() for sample in page], "next": following}


@router.post(
    "/gallery",
    status_code=201,
    response_model=schemas.Sample,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=needs("review", WITH_A_FILE, confined="filtered"),
)
def enrol_sample(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    later: BackgroundTasks,
    example: AnExample,
    name: Annotated[str, Form(description="The sender.")],
) -> Any:
    """Enrol a crop, a page's one mark of this kind, or a box on a page. Waiting mail is routed again."""
    if visible.confined and not (example.document and visible.includes(REVIEW)):
        raise InputError(
            "forbidden", "A confined key may enrol only from stored mail, and only if it sees review."
        )
    sample = gallery_samples.enrol(services, example.kind, name, example.crop, actor, example.document)
    later.add_task(workers.route_waiting_mail)
    return sample.to_json()


@router.get("/gallery/{id}/crop", response_class=Png, openapi_extra=needs("review", confined="filtered"))
def read_sample_crop(services: AppServices, visible: Visible, id: str) -> Png:
    """The sample's picture."""
    with services.catalog.reading() as db:
        visible.check_sample(db, id)
        return Png(samples.crop(db, id))


@router.delete("/gallery/{id}", status_code=204, openapi_extra=needs("admin"))
def remove_sample(services: AppServices, actor: Actor, id: str) -> None:
    """Remove a sample. Mail that it has already routed stays where it went."""
    with services.catalog.writing() as db:
        samples.remove(db, id, actor)


def _cursor(sample: StoredSample) -> str:
    """The whole place in the order, which outlives the sample's removal."""
    return base64.urlsafe_b64encode(json.dumps([sample.kind, sample.name, sample.id]).encode()).decode()


def _place(cursor: str) -> tuple[str, str, str]:
    try:
        kind, name, id_ = map(str, json.loads(base64.urlsafe_b64decode(cursor)))
    except (ValueError, TypeError, RecursionError):
        raise InputError("bad_request", "`after` is not valid. Give the `next` of the page before.") from None
    return kind, name, id_
