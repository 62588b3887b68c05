"""What a route asks for by annotating a parameter."""

from collections.abc import AsyncIterator
from contextlib import nullcontext
from typing import Annotated

from fastapi import Depends, Query, Request

from inkroute.catalog.api_keys import Key
from inkroute.mailroom.room import Room
from inkroute.pages import MAX_BYTES
from inkroute_workers.api.guard import MEGABYTE
from inkroute_workers.api.handover import Handover

WITH_A_FILE = MAX_BYTES + MEGABYTE
"""The largest body that carries a scan: the file, and room for the rest of the form."""
_SMALL_BODY = 4 * MEGABYTE


async def _room(request: Request) -> Room:
    return request.app.state.room


async def _handover(request: Request) -> Handover:
    return request.app.state.handover


async def _key(request: Request) -> Key:
    return request.state.key


async def _actor(request: Request) -> str:
    return request.state.key.name


async def _turn(request: Request) -> AsyncIterator[None]:
    async with request.app.state.turns:
        yield


async def _turn_to_ask(request: Request) -> AsyncIterator[None]:
    async with request.app.state.turns_to_ask:
        yield


async def _turn_if_large(request: Request) -> AsyncIterator[None]:
    small = int(request.headers.get("Content-Length", WITH_A_FILE)) <= _SMALL_BODY
    async with nullcontext() if small else request.app.state.turns:
        yield


TheRoom = Annotated[Room, Depends(_room)]
Workers = Annotated[Handover, Depends(_handover)]
Caller = Annotated[Key, Depends(_key)]
Actor = Annotated[str, Depends(_actor)]
Limit = Annotated[int, Query(ge=1, le=500, description="The most items on a page.")]

# Work that decodes pictures takes turns. That bounds memory, and leaves threads for intake and the probes.
IN_TURN = Depends(_turn, scope="function")
IN_TURN_IF_LARGE = Depends(_turn_if_large, scope="function")
# Waiting for a worker holds a thread too, but must not hold up the pictures.
IN_TURN_TO_ASK = Depends(_turn_to_ask, scope="function")
