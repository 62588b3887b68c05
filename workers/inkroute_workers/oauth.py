"""OAuth 2 access tokens for signing in to IMAP and SMTP servers with XOAUTH2."""

import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import httpx2

from inkroute.common.strings import printable
from inkroute.errors import SetupError, UnavailableError
from inkroute.storage.folder import write_durably

_TIMEOUT = httpx2.Timeout(15, connect=5)
_UNSTATED_SECONDS = 300
_RENEWED_AT = 0.8
"""Of a token's life, so that none runs out in the middle of a session."""
_LOOPBACK = ("127.0.0.1", "::1", "localhost")

_T = TypeVar("_T")


@dataclass(frozen=True)
class Grant:
    """With a `refresh_token`, a user's consent. Without one, the application's own right."""

    token_url: str
    client_id: str
    client_secret: str | None = field(default=None, repr=False)
    refresh_token: str | None = field(default=None, repr=False)
    scope: str | None = None

    def mistake(self) -> str | None:
        """What is wrong with it, if anything."""
        with suppress(ValueError, httpx2.InvalidURL):
            url = httpx2.URL(self.token_url)
            if url.host and (url.scheme == "https" or (url.scheme == "http" and url.host in _LOOPBACK)):
                if self.client_id and (self.client_secret or self.refresh_token):
                    return None
                return "OAuth needs a client id, and a client secret or a refresh token"
        return "the token URL must be https://HOST/PATH"


class Tokens:
    """Keeps one access token fresh, for any number of threads.

    A provider may replace the refresh token at each use. The newest is kept in `home`, for the next start.
    """

    def __init__(self, grant: Grant, home: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._grant, self._clock, self._lock = grant, clock, threading.Lock()
        name = hashlib.sha256(f"{grant.token_url} {grant.client_id} {grant.refresh_token}".encode())
        self._file = home / "oauth" / name.hexdigest()[:32]
        self._unsaved: str | None = None
        self._token, self._good_until = "", float("-inf")

    @property
    def is_stale(self) -> bool:
        return self._clock() >= self._good_until

    def sign_in(self, attempt: Callable[[str], _T], refused: type[Exception]) -> _T:
        """Call `attempt` with a token. If one from earlier is `refused`, try once more with a new one."""
        was_kept = not self.is_stale
        try:
            return attempt(self.current())
        except refused:
            self._good_until = float("-inf")
            if not was_kept:
                raise
        return attempt(self.current())

    def current(self) -> str:
        with self._lock:
            if self.is_stale:
                asked_at, answer = self._clock(), self._ask()
                seconds = str(answer.get("expires_in", ""))
                life = int(seconds) if seconds.isdecimal() else _UNSTATED_SECONDS
                self._token, self._good_until = answer["access_token"], asked_at + _RENEWED_AT * life
                if self._grant.refresh_token and isinstance(newer := answer.get("refresh_token"), str):
                    self._keep(newer)
            return self._token

    def _ask(self) -> dict[str, Any]:
        grant, host = self._grant, urlsplit(self._grant.token_url).hostname
        form = {
            "grant_type": "refresh_token" if grant.refresh_token else "client_credentials",
            "client_id": grant.client_id,
            "client_secret": grant.client_secret,
            "refresh_token": grant.refresh_token and self._refresh_token(),
            "scope": grant.scope,
        }
        try:
            response = httpx2.post(
                grant.token_url, data={k: v for k, v in form.items() if v}, timeout=_TIMEOUT
            )
        except httpx2.HTTPError as error:
            raise _unavailable(host, str(error) or type(error).__name__) from error
        answer: Any = None
        with suppress(ValueError):
            answer = response.json()
        answer = answer if isinstance(answer, dict) else {}
        token = answer.get("access_token")
        if response.is_success and isinstance(token, str) and token.isascii() and token.isprintable():
            return dict(answer)
        if not response.is_client_error or response.status_code in (408, 429):
            raise _unavailable(host, f"HTTP {response.status_code}")
        said = printable(" ".join(f"{answer.get('error', '')} {answer.get('error_description', '')}".split()))
        raise SetupError(
            "oauth_refused",
            f"{host} refused to give a token ({said[:200] or response.status_code}). "
            "Check the client id and secret, the scope, and that the refresh token has not been revoked.",
        )

    def _refresh_token(self) -> str | None:
        with suppress(OSError):
            return self._unsaved or self._file.read_text()
        return self._grant.refresh_token

    def _keep(self, refresh_token: str) -> None:
        self._unsaved = refresh_token
        # A container's home may be read-only.
        with suppress(OSError):
            write_durably(self._file, refresh_token.encode(), 0o600)
            self._unsaved = None


def xoauth2(user: str, token: str) -> str:
    """The client's one message in the XOAUTH2 mechanism, before base64."""
    return f"user={user}\x01auth=Bearer {token}\x01\x01"


def _unavailable(host: str | None, cause: str) -> UnavailableError:
    return UnavailableError("oauth_unavailable", f"{host} gave no token ({cause}). Check the token URL.")
