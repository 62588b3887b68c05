"""The original of a document, and pictures of its pages and marks."""

import re
from pathlib import PurePosixPath
from typing import Annotated
from urllib.parse import quote

from fastapi import Query, Response

from inkroute.catalog.mail import documents, marks
from inkroute.catalog.records import audit
from inkroute.common.imaging import decode_png, encode_png, resized
from inkroute.common.strings import printable
from inkroute.errors import NotFoundError
from inkroute.mailroom.archive import images
from inkroute.mailroom.services import Services
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter
from inkroute_workers.api.responses import Png

router = GuardedRouter("pictures")
_LONGEST_FILE_NAME = 150


class _Download(Response):
    """Never shown in place: the file is a stranger's, and this is the console's origin."""

    media_type = "application/octet-stream"


@router.endpoint(
    "GET /documents/{id}/original", "submit", _Download, confined="document", view=None, pool="pictures"
)
def read_original(ctx: Context, id: str) -> _Download:
    """The file as it was submitted. The audit trail records who opened it."""
    with ctx.catalog.reading() as db:
        source = documents.get(db, id).source
    original = images.original(ctx.services, id)
    with ctx.catalog.writing() as db:
        audit.record(db, ctx.actor, "document.open", id)
    return _Download(original, headers={"Content-Disposition": _attachment(source)})


@router.endpoint(
    "GET /documents/{id}/pages/{number}", "review", Png, confined="document", view="pages", pool="pictures"
)
def read_page(
    ctx: Context,
    id: str,
    number: int,
    width: Annotated[int | None, Query(ge=16, description="Shrink it to at most this width.")] = None,
) -> Png:
    """A page, at the size that its boxes refer to."""
    png = detected_page(ctx.services, id, number)
    if width and (pixels := decode_png(png)).shape[1] > width:
        png = encode_png(resized(pixels, width / pixels.shape[1]))
    return Png(png)


@router.endpoint("GET /marks/{id}/crop", "review", Png, confined="mark", view="marks")
def read_crop(ctx: Context, id: int) -> Png:
    """A mark as it is on the page, stood upright."""
    return Png(images.crop(ctx.services, _mark(ctx.services, id)))


@router.endpoint("GET /marks/{id}/cleaned", "review", Png, confined="mark", view="marks")
def read_cleaned(ctx: Context, id: int) -> Png:
    """What recognition sees: a signature without the print, and any other mark as it is."""
    return Png(images.cleaned(ctx.services, _mark(ctx.services, id)))


def detected_page(services: Services, id_: str, number: int) -> bytes:
    """Only a page that a worker has survived is rendered here, so a file that crashes one spares the API."""
    with services.catalog.reading() as db:
        if 1 <= number <= documents.get(db, id_).page_count and not marks.has_page(db, id_, number):
            raise NotFoundError("not_found", f"Page {number} has not been read. Wait, or fetch the original.")
    return images.page(services, id_, number)


def _mark(services: Services, id_: int) -> marks.StoredMark:
    with services.catalog.reading() as db:
        return marks.get(db, id_)


def _attachment(source: str) -> str:
    """RFC 6266: the name in UTF-8, after a plain one for old clients."""
    name = printable(" ".join(PurePosixPath(source.replace("\\", "/")).name.split()))
    name = name[-_LONGEST_FILE_NAME:].lstrip(".") or "original"
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
