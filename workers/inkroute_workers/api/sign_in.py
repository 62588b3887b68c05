"""Signing in to the console, with a key or through OpenID Connect, and signing out."""

import logging
import secrets
from typing import Any

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

from inkroute.catalog import api_keys
from inkroute.catalog.api_keys import Key
from inkroute.catalog.records import audit
from inkroute.errors import InkrouteError, InputError, NotFoundError
from inkroute.mailroom.services import Services
from inkroute_workers.api import cookies, groups, schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter, key_with_secret
from inkroute_workers.api.oidc import Person, Provider
from inkroute_workers.api.problems import Refusal

router = GuardedRouter("console", prefix="", include_in_schema=False)
_SESSION_SECONDS = 12 * 3600
_SECONDS_AT_PROVIDER = 600
_log = logging.getLogger(__name__)


class _Credentials(schemas.Request):
    key: str


@router.endpoint("POST /session", None, body=4096)
def _sign_in(ctx: Context, request: Request, response: Response, credentials: _Credentials) -> dict[str, Any]:
    # No form can send JSON, and no other site's script may, so nobody is signed in against their will.
    if not request.headers.get("Content-Type", "").startswith("application/json"):
        raise Refusal(403, "bad_csrf", "A sign-in must come from the console's own page. Open it.")
    key = key_with_secret(request, credentials.key)
    if not key.allows("review"):
        raise Refusal(403, "forbidden", "This key may only submit mail. Sign in with a review or admin key.")
    with ctx.catalog.writing() as db:
        token = api_keys.open_session(db, credentials.key.strip(), _SESSION_SECONDS)
    cookies.keep(request, response, token, _SESSION_SECONDS)
    return _session(key, token)


@router.endpoint("GET /session", "review", confined="allowed")
async def _who(ctx: Context, request: Request) -> dict[str, Any]:
    return _session(ctx.key, cookies.token(request) or "")


@router.endpoint("DELETE /session", "review", status=204, confined="allowed")
def _sign_out(ctx: Context, request: Request, response: Response) -> None:
    with ctx.catalog.writing() as db:
        api_keys.close_session(db, cookies.token(request) or "")
    cookies.keep(request, response, "", 0)


@router.endpoint("GET /session/options", None)
async def _sign_in_options(request: Request) -> dict[str, bool]:
    return {"oidc": request.app.state.provider is not None}


@router.endpoint("GET /session/oidc", None)
async def _go_to_provider(request: Request) -> Response:
    provider, secret = _provider(request), secrets.token_urlsafe(32)
    try:
        response = RedirectResponse(await provider.address(secret, _callback(request)), 303)
    except InkrouteError as error:
        return _back_with(request, error)
    cookies.keep_attempt(request, response, secret, _SECONDS_AT_PROVIDER)
    return response


@router.endpoint("GET /session/oidc/callback", None)
async def _return_from_provider(ctx: Context, request: Request) -> Response:
    provider = _provider(request)
    try:
        person = await provider.person(cookies.attempt(request), _callback(request), request.query_params)
        token = await run_in_threadpool(_open_session, ctx.services, person)
    except InkrouteError as error:
        return _back_with(request, error)
    response = RedirectResponse(f"{_console(request)}/", 303)
    cookies.keep(request, response, token, _SESSION_SECONDS)
    cookies.keep_attempt(request, response, "", 0)
    return response


def _open_session(services: Services, person: Person) -> str:
    known = groups.load(services.settings)
    if (caller := known.caller(person.name, person.groups)) is None:
        if person.groups_withheld:
            raise InputError(
                "too_many_groups",
                f"{person.name} is in more groups than the provider lists, 200 on Entra. Have it send "
                "only the groups that are assigned to the application, or use app roles.",
            )
        raise InputError(
            "no_access", f"{person.name} is in no group of INKROUTE_OIDC_GROUPS, but in {person.groups[:50]}."
        )
    rights = {"id": person.subject, "role": caller.role, "departments": caller.departments}
    with services.catalog.writing() as db:
        audit.record(db, person.name, "person.sign_in", person.name, **rights)
        return api_keys.open_person_session(db, person.name, person.groups, _SESSION_SECONDS)


def _provider(request: Request) -> Provider:
    if provider := request.app.state.provider:
        return provider
    raise NotFoundError("not_found", "No OpenID Connect provider is set. Sign in with a key.")


def _console(request: Request) -> str:
    return (request.app.state.services.settings.public_url or str(request.base_url)).rstrip("/")


def _callback(request: Request) -> str:
    return f"{_console(request)}/session/oidc/callback"


def _back_with(request: Request, error: InkrouteError) -> Response:
    """The console gets only the code. The cause may name hosts and groups, so it goes to the log."""
    _log.warning("A sign-in failed: %s", error)
    code = error.code if isinstance(error, InputError) else "sign_in_unavailable"
    return RedirectResponse(f"{_console(request)}/?sign_in_error={code}", 303)


def _session(key: Key, token: str) -> dict[str, Any]:
    limits = {"departments": list(key.departments), "confined": key.scope.confined, "own_mail": key.own_mail}
    return {"name": key.name, "role": key.role, "csrf": cookies.csrf_token(token)} | limits
