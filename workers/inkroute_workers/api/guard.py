"""Admitting a request: its key, its role and its size, all before its body is read."""

import re
import secrets
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, Literal, TypeVar

from fastapi import APIRouter, Depends, Request, Response, Security
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer
from pydantic import TypeAdapter
from starlette.concurrency import run_in_threadpool
from starlette.types import Message

from inkroute.catalog import api_keys
from inkroute.catalog.api_keys import Key
from inkroute.catalog.directory import departments
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.scopes import Scope
from inkroute.mailroom.records import access_log
from inkroute.names import Role
from inkroute.pages import MAX_BYTES
from inkroute_workers.api import cookies, groups, schemas
from inkroute_workers.api.problems import Refusal

MEGABYTE = 1024**2
WITH_A_FILE = MAX_BYTES + MEGABYTE
"""The largest body that carries a scan: the file, and room for the rest of the form."""
_SMALL_UPLOAD = 4 * MEGABYTE
_Function = TypeVar("_Function", bound=Callable[..., Any])
_ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": schemas.Problem, "description": "Refused. Only 429 is worth trying again unchanged."},
    "5XX": {"model": schemas.Problem, "description": "Out of service. Try again after Retry-After."},
}
_PROBLEM = {"application/json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
_ERRORS_OF_FILES = {
    status: {"description": error["description"], "content": _PROBLEM} for status, error in _ERRORS.items()
}
"""FastAPI would give an error's `model` the media type of the route's file."""
_KEY = Security(HTTPBearer(scheme_name="key", auto_error=False))
"""Only for the OpenAPI document: the guard has checked the key before any dependency runs."""
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


Confinement = Literal["refused", "document", "mark", "filtered", "allowed"]
Pool = Literal["pictures", "long work", "large uploads"]
POOL_SIZES: dict[Pool, int] = {"pictures": 3, "long work": 4, "large uploads": 3}
"""Limits on costly requests at once bound memory, and leave threads for the probes."""


class GuardedRouter(APIRouter):
    def __init__(self, tag: str, prefix: str = "/v1", include_in_schema: bool = True) -> None:
        super().__init__(
            prefix=prefix,
            tags=[tag],
            route_class=_GuardedRoute,
            responses=_ERRORS,
            include_in_schema=include_in_schema,
            generate_unique_id_function=lambda route: route.name,
        )

    def endpoint(
        self,
        route: str,
        role: Role | None,
        answer: type | None = None,
        *,
        status: int = 200,
        confined: Confinement = "refused",
        view: str | None = "details",
        body: int = MEGABYTE,
        pool: Pool | None = None,
        dependencies: Sequence[Any] = (),
        **options: Any,
    ) -> Callable[[_Function], _Function]:
        """Declare a route, as in `"GET /senders"`. The guard enforces what OpenAPI then publishes.

        `role` is the least that may call it; None needs no key. `answer` is a model or a class of response.
        `body` is the most bytes that it takes. `confined` says how it treats a caller who may see only some
        of the mail:

        - `refused`: 403. It is the default, so a route that forgets to say shows nothing.
        - `document`, `mark`: 404 unless the caller may see the document or the mark with the path's `id`.
          A GET is audited as that `view` of the document.
        - `filtered`: the route applies `ctx.scope` itself.
        - `allowed`: the route tells nothing of stored mail.
        """
        method, path = route.split()
        terms: dict[str, Any] = {"x-role": role, "x-confined": confined, "x-max-body-bytes": body}
        if view and method == "GET" and confined in ("document", "mark"):
            terms["x-view"] = view
        if answer and issubclass(answer, Response):
            options |= {"response_class": answer, "responses": _ERRORS_OF_FILES}
        elif answer:
            options["response_model"] = answer
        needed = [_KEY] if role else []
        needed += [*dependencies, _slot_in(pool)] if pool else dependencies
        return self.api_route(
            path, methods=[method], status_code=status, dependencies=needed, openapi_extra=terms, **options
        )


class _GuardedRoute(APIRoute):
    """FastAPI reads the body before it runs any dependency, so the guard wraps the whole handler."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, terms = super().get_route_handler(), self.openapi_extra
        assert terms, "declare it with `endpoint`"

        async def guard(request: Request) -> Response:
            if role := terms["x-role"]:
                request.state.key = await run_in_threadpool(_admit, request, role, terms["x-confined"])
            response = await handle(_bounded(request, terms["x-max-body-bytes"]))
            if "x-view" in terms:
                await run_in_threadpool(_record_view, request, terms["x-confined"], terms["x-view"])
            return response

        return guard


def _slot_in(pool: Pool) -> Any:
    async def slot(request: Request) -> AsyncIterator[None]:
        size = int(request.headers.get("Content-Length", WITH_A_FILE))
        exempt = pool == "large uploads" and size <= _SMALL_UPLOAD
        async with nullcontext() if exempt else request.app.state.pools[pool]:
            yield

    return Depends(slot, scope="function")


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


def _record_view(request: Request, confined: Confinement, view: str) -> None:
    """Here, so that no route shows a document unrecorded."""
    services, id_, actor = request.app.state.services, request.path_params["id"], request.state.key.name
    with services.catalog.reading() as db:
        if confined == "mark":
            id_ = marks.get(db, TypeAdapter(int).validate_python(id_)).document_id
        elif request.url.path.endswith(id_) and documents.get(db, id_).submitted_by == actor:
            return  # whoever waits for the route of what they have sent is no reader
    access_log.record(services, actor, [id_], view)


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
