"""The dependencies that routes share."""

from collections.abc import AsyncIterator, Callable
from contextlib import nullcontext
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import Depends, Query, Request, UploadFile

from inkroute.catalog.api_keys import Key
from inkroute.catalog.scopes import Scope
from inkroute.errors import InputError
from inkroute.mailroom.directory import destinations
from inkroute.mailroom.services import Services
from inkroute.pages import MAX_BYTES
from inkroute_workers.api.guard import MEGABYTE
from inkroute_workers.api.handover import Handover

WITH_A_FILE = MAX_BYTES + MEGABYTE
"""The largest body that carries a scan: the file, and room for the rest of the form."""
_SMALL_BODY = 4 * MEGABYTE


async def _services(request: Request) -> Services:
    return request.app.state.services


async def _handover(request: Request) -> Handover:
    return request.app.state.handover


async def _key(request: Request) -> Key:
    return request.state.key


async def _actor(request: Request) -> str:
    return request.state.key.name


async def _scope(request: Request) -> Scope:
    return request.state.key.scope


def _with_destination(request: Request) -> dict[str, str | None]:
    return destinations.channels(request.app.state.services)


async def _one_file_a_field(request: Request) -> None:
    """FastAPI would keep the last of several parts with one name, and drop the others unseen."""
    form = await request.form()
    for name, value in form.multi_items():
        if not isinstance(value, str) and len(form.getlist(name)) > 1:
            raise InputError(
                "bad_request", f"The form has several parts named {name[:40]!r}. Send one file a request."
            )


def name_of(file: UploadFile) -> str:
    """An upload's name as its owner knows it: a form escapes a quote as %22, and no percent sign."""
    return (file.filename or "upload").replace("%22", '"')


def seconds_of(moment: datetime | None) -> float | None:
    """A time from a request, which is in UTC unless it says otherwise, as the catalog stores times."""
    return None if moment is None else moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _limited(pool: str, exempt: Callable[[Request], bool] = lambda _: False) -> Any:
    async def slot(request: Request) -> AsyncIterator[None]:
        async with nullcontext() if exempt(request) else request.app.state.semaphores[pool]:
            yield

    return Depends(slot, scope="function")


def _is_small(request: Request) -> bool:
    return int(request.headers.get("Content-Length", WITH_A_FILE)) <= _SMALL_BODY


AppServices = Annotated[Services, Depends(_services)]
Workers = Annotated[Handover, Depends(_handover)]
Caller = Annotated[Key, Depends(_key)]
Visible = Annotated[Scope, Depends(_scope)]
WithDestination = Annotated[dict[str, str | None], Depends(_with_destination)]
ONE_FILE = Depends(_one_file_a_field)
Actor = Annotated[str, Depends(_actor)]
Limit = Annotated[int, Query(ge=1, le=500, description="The most items on a page.")]

# Limiting how many costly requests run at once bounds memory and leaves threads for the probes.
# Each sort has its own pool, so that none holds up another.
CONCURRENCY_LIMITS = {"pictures": 3, "long work": 4, "large uploads": 3}
LIMIT_PICTURES = _limited("pictures")
LIMIT_LONG_WORK = _limited("long work")
LIMIT_LARGE_UPLOADS = _limited("large uploads", exempt=_is_small)
