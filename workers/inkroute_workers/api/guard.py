"""Admitting a request: its key, its role and its size, all before its body is read."""

import re
import secrets
from collections.abc import Callable, Coroutine
from dataclasses import replace
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool
from starlette.types import Message

from inkroute.catalog import api_keys
from inkroute.catalog.api_keys import Key
from inkroute.catalog.directory import departments
from inkroute.catalog.mail import documents
from inkroute.catalog.scopes import Scope
from inkroute.mailroom.records import access_log
from inkroute.names import Role
from inkroute_workers.api import cookies, groups
from inkroute_workers.api.problems import Refusal

MEGABYTE = 1024**2
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


Confinement = Literal["refused", "document", "mark", "filtered", "allowed"]


def needs(role: Role | None, body: int = MEGABYTE, *, confined: Confinement = "refused") -> dict[str, Any]:
    """A route's `openapi_extra`. The guard enforces what this publishes, so the two cannot differ.

    `confined` says how the route treats a caller who may see only some of the mail:

    - `refused`: 403. It is the default, so a route that forgets to say shows nothing.
    - `document`, `mark`: 404 unless the caller may see the document or the mark with the path's `id`.
      A GET of a `document` route is audited as a view.
    - `filtered`: the route takes `context.Visible` and applies it.
    - `allowed`: the route tells nothing of stored mail.
    """
    terms = {"x-role": role, "x-confined": confined, "x-max-body-bytes": body}
    return terms | {"security": [{"key": []}] if role else []}


def guarded_router(tag: str) -> APIRouter:
    return APIRouter(route_class=_GuardedRoute, tags=[tag])


class _GuardedRoute(APIRoute):
    """FastAPI reads the body before it runs any dependency, so the guard wraps the whole handler."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, terms = super().get_route_handler(), self.openapi_extra or needs("admin")

        async def guard(request: Request) -> Response:
            if terms["x-role"]:
                request.state.key = await run_in_threadpool(
                    _admit, request, terms["x-role"], terms["x-confined"]
                )
            response = await handle(_bounded(request, terms["x-max-body-bytes"]))
            if request.method == "GET" and terms["x-confined"] == "document":
                await run_in_threadpool(_record_view, request, self.path)
            return response

        return guard


def key_with_secret(request: Request, secret: str) -> Key:
    services = request.app.state.services
    with services.catalog.reading() as db:
        if key := api_keys.authenticate(db, secret.strip(), services.settings.api_key):
            return key
    raise Refusal(401, "bad_key", "The key is unknown or revoked. Ask an admin for a new one.", _CHALLENGE)


def _admit(request: Request, role: Role, confined: Confinement) -> Key:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    key = key_with_secret(request, secret) if scheme.lower() == "bearer" else _signed_in(request)
    if not key.allows(role):
        raise Refusal(
            403, "forbidden", f"This needs the {role} role, and the key has {key.role}. Use another key."
        )
    if key.scope.confined:
        _confine(request, key.scope, confined)
    return key


def _record_view(request: Request, route: str) -> None:
    """Here, so that no route shows a document unrecorded. The original has an entry of its own."""
    services, id_, key = request.app.state.services, request.path_params["id"], request.state.key
    part = route.partition("{id}/")[2].partition("/")[0]
    if not part:
        # Whoever waits for the route of what they have sent is no reader.
        with services.catalog.reading() as db:
            if (document := documents.find(db, id_)) and document.submitted_by == key.name:
                return
    if part != "original":
        access_log.record(services, key.name, [id_], part if part in ("pages", "text") else "details")


def _confine(request: Request, scope: Scope, confined: Confinement) -> None:
    if confined == "refused":
        raise Refusal(
            403, "forbidden", "This concerns all mail, and the key is confined to some. Use another key."
        )
    if confined in ("document", "mark"):
        id_ = request.path_params["id"]
        with request.app.state.services.catalog.reading() as db:
            if confined == "document":
                scope.check(db, id_)
            else:
                scope.check_mark(db, int(id_) if re.fullmatch("[0-9]{1,18}", id_) else 0)


def _signed_in(request: Request) -> Key:
    services, token = request.app.state.services, cookies.token(request)
    if not token:
        raise Refusal(401, "key_missing", "There is no key. Send `Authorization: Bearer KEY`.", _CHALLENGE)
    with services.catalog.reading() as db:
        key = api_keys.session_key(db, token, services.settings.api_key)
        person = None if key or not services.settings.oidc_issuer else api_keys.session_person(db, token)
        if person and (key := groups.load(services.settings).caller(*person)):
            # The file of groups may still have a department's former name.
            present = map(departments.reorganisation(db).present, key.departments)
            key = replace(key, departments=tuple(sorted(set(present))))
    if not key:
        raise Refusal(401, "signed_out", "The sign-in has ended. Sign in again.", _CHALLENGE)
    given = request.headers.get("X-CSRF-Token", "").encode()
    if request.method != "GET" and not secrets.compare_digest(given, cookies.csrf_token(token).encode()):
        raise Refusal(403, "bad_csrf", "The request did not come from this sign-in's page. Reload the page.")
    return key


def _bounded(request: Request, limit: int) -> Request:
    """The same request, with a body that ends in a refusal as soon as it passes `limit` bytes."""
    too_large = Refusal(413, "too_large", f"The request is over {limit / MEGABYTE:g} MB. Send less at once.")
    if int(request.headers.get("Content-Length", 0)) > limit:
        raise too_large
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise too_large
        return message

    return Request(request.scope, receive)
