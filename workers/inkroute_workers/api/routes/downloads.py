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
from inkroute_workers.api.context import LIMIT_PICTURES, Actor, AppServices
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("pictures")
_LONGEST_FILE_NAME = 150


class Png(Response):
    media_type = "image/png"

    def __init__(self, content: bytes, status_code: int = 200) -> None:
        briefly = {"Cache-Control": "private, max-age=300", "Vary": "Authorization, Cookie"}
        super().__init__(content, status_code, briefly)


class _Download(Response):
    """Never shown in place: the file is a stranger's, and this is the console's origin."""

    media_type = "application/octet-stream"


@router.get(
    "/documents/{id}/original",
    response_class=_Download,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=needs("submit", confined="document"),
)
def read_original(services: AppServices, actor: Actor, id: str) -> _Download:
    """The file as it was submitted. The audit trail records who opened it."""
    with services.catalog.reading() as db:
        source = documents.get(db, id).source
    original = images.original(services, id)
    with services.catalog.writing() as db:
        audit.record(db, actor, "document.open", id)
    return _Download(original, headers={"Content-Disposition": _attachment(source)})


@router.get(
    "/documents/{id}/pages/{number}",
    response_class=Png,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=needs("review", confined="document"),
)
def read_page(
    services: AppServices,
    id: str,
    number: int,
    width: Annotated[int | None, Query(ge=16, description="Shrink it to at most this width.")] = None,
) -> Png:
    """A page, at the size that its boxes refer to."""
    png = detected_page(services, id, number)
    if width and (pixels := decode_png(png)).shape[1] > width:
        png = encode_png(resized(pixels, width / pixels.shape[1]))
    return Png(png)


@router.get("/marks/{id}/crop", response_class=Png, openapi_extra=needs("review", confined="mark"))
def read_crop(services: AppServices, id: int) -> Png:
    """A mark as it is on the page, stood upright."""
    return Png(images.crop(services, _mark(services, id)))


@router.get("/marks/{id}/cleaned", response_class=Png, openapi_extra=needs("review", confined="mark"))
def read_cleaned(services: AppServices, id: int) -> Png:
    """What recognition sees: a signature without the print, and any other mark as it is."""
    return Png(images.cleaned(services, _mark(services, id)))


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
