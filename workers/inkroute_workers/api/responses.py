"""The answers that several routes give: a page of a listing, a picture, and a ZIP."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import IO, Any, TypeVar

from fastapi import Response
from fastapi.responses import StreamingResponse

from inkroute_workers.api.guard import MEGABYTE

T = TypeVar("T")


def page_of(
    found: Sequence[T],
    limit: int,
    cursor: Callable[[T], object],
    as_json: Callable[[Any], Any] = lambda each: each.to_json(),
) -> dict[str, Any]:
    """A `schemas.Listing` from up to `limit + 1` items. The one too many shows that more follow."""
    following = str(cursor(found[limit - 1])) if len(found) > limit else None
    return {"items": [as_json(each) for each in found[:limit]], "next": following}


class Png(Response):
    media_type = "image/png"

    def __init__(self, content: bytes, status_code: int = 200) -> None:
        briefly = {"Cache-Control": "private, max-age=300", "Vary": "Authorization, Cookie"}
        super().__init__(content, status_code, briefly)


class Zip(StreamingResponse):
    media_type = "application/zip"


def zip_download(name: str, write: Callable[[IO[bytes]], object]) -> Zip:
    """It is written whole first, so that a failure can still be answered with a status."""
    with ExitStack() as opened:
        file = opened.enter_context(tempfile.TemporaryFile())
        write(file)
        size, still_open = file.tell(), opened.pop_all()

    def chunks() -> Iterator[bytes]:
        with still_open:
            file.seek(0)
            yield from iter(lambda: file.read(MEGABYTE), b"")

    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Content-Length": str(size)}
    return Zip(chunks(), headers=headers)
