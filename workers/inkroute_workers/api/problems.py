"""The one shape of an error, and the one place where errors become statuses."""

import logging
import tempfile
from collections.abc import Mapping

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from inkroute.catalog.api_keys import Key
from inkroute.common.strings import storable
from inkroute.errors import BacklogError, ConflictError, InkrouteError, InputError, NotFoundError, SetupError

_STATUSES = ((NotFoundError, 404), (ConflictError, 409), (InputError, 422), (BacklogError, 429))
_STATUS_BY_CODE = {"too_large": 413, "too_many_pages": 413, "too_many_pixels": 413, "forbidden": 403}
_RETRY_SECONDS = {429: "10", 503: "5"}
_FRAMEWORK_ERRORS = {
    404: ("not_found", "There is no such route. /openapi.json lists them."),
    405: ("bad_method", "This route does not take this method. /openapi.json lists those that it does."),
}
_MOST_MISTAKES = 5
_log = logging.getLogger(__name__)


class Refusal(HTTPException):
    """An error about the request as HTTP. FastAPI lets only this family through while it reads a body."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(status, message, headers)
        self.code = code


def is_full_admin(key: Key) -> bool:
    """Whether the caller may be told of the server's own files and hosts."""
    return key.allows("admin") and not key.scope.confined


def install(app: FastAPI) -> None:
    for family in (InkrouteError, HTTPException, RequestValidationError):
        app.add_exception_handler(family, answer)


async def answer(request: Request, error: Exception) -> JSONResponse:
    match error:
        case Refusal():
            return _problem(error.status_code, error.code, error.detail, error.headers)
        case HTTPException() if isinstance(error.__cause__, OSError):
            # FastAPI reports any failure to keep an upload as a fault of the body.
            _log.error("An upload cannot be kept in %s: %s", tempfile.tempdir or "TMPDIR", error.__cause__)
            return _problem(503, "no_space", "The service has no room for the upload. Send it again later.")
        case HTTPException():
            unreadable = (
                "bad_request",
                f"The body cannot be read ({error.detail}). Check how it is encoded.",
            )
            code, message = _FRAMEWORK_ERRORS.get(error.status_code, unreadable)
            return _problem(error.status_code, code, message, error.headers)
        case RequestValidationError():
            return _problem(422, "bad_request", _mistakes(error))
        case InkrouteError():
            return _known(request, error)
    _log.error("%s %s failed", request.method, request.url.path, exc_info=error)
    return _problem(500, "internal", "The service met an unexpected error. Its log has the details.")


def _known(request: Request, error: InkrouteError) -> JSONResponse:
    status = next((status for family, status in _STATUSES if isinstance(error, family)), 503)
    key = getattr(request.state, "key", None)
    if status == 404 and key and key.scope.confined:
        # Hidden and missing things get one answer, so it must be true of both.
        return _problem(404, error.code, "It does not exist, or you may not see it. Ask a supervisor.")
    if status != 503:
        return _problem(_STATUS_BY_CODE.get(error.code, status), error.code, error.message)
    _log.warning("%s %s cannot be served: %s", request.method, request.url.path, error)
    # Such a cause may name the service's hosts and paths, which only its admins may know.
    names_places = isinstance(error, SetupError) or error.code.endswith("_unavailable")
    if key and (is_full_admin(key) or not names_places):
        return _problem(503, error.code, error.message)
    vague = "Something that the service needs is out of reach. Try again; `inkroute doctor` names the cause."
    return _problem(503, error.code, vague)


def _mistakes(error: RequestValidationError) -> str:
    found = [f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()[:_MOST_MISTAKES]]
    return f"The request is not valid ({'; '.join(found)}). /openapi.json describes it."


def _problem(status: int, code: str, message: str, headers: Mapping[str, str] | None = None) -> JSONResponse:
    retry = {"Retry-After": _RETRY_SECONDS[status]} if status in _RETRY_SECONDS else {}
    body = {"error": {"code": code, "message": storable(message)}}
    return JSONResponse(body, status, {**retry, **(headers or {})})
