"""OAuth 2 access tokens for signing in to IMAP and SMTP servers with XOAUTH2."""

import base64
import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import httpx2
from cryptography.fernet import Fernet

from inkroute.catalog import mail_servers
from inkroute.catalog.database import Catalog
from inkroute.common.strings import printable
from inkroute.errors import SetupError, UnavailableError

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
    """Keeps one access token fresh, for any number of threads."""

    def __init__(
        self, grant: Grant, catalog: Catalog, home: Path, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._grant, self._clock, self._lock = grant, clock, threading.Lock()
        self._refresh = _RefreshToken(grant, catalog, home) if grant.refresh_token else None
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
                refresh_token = self._refresh.newest() if self._refresh else None
                asked_at, answer = self._clock(), _ask(self._grant, refresh_token)
                life = int(answer.get("expires_in") or _UNSTATED_SECONDS)
                self._token, self._good_until = answer["access_token"], asked_at + _RENEWED_AT * life
                if self._refresh:
                    self._refresh.keep(answer["refresh_token"])
            return self._token


class _RefreshToken:
    """The newest refresh token, which a provider may replace at each use.

    It is kept in the catalog, for other processes and the next start. It is sealed with the first one,
    which only the settings hold, so that a backup gives nobody the mailbox.
    """

    def __init__(self, grant: Grant, catalog: Catalog, home: Path) -> None:
        secret = f"{grant.token_url} {grant.client_id} {grant.refresh_token}".encode()
        self._name = hashlib.sha256(secret).hexdigest()[:32]
        self._seal = Fernet(base64.urlsafe_b64encode(hashlib.sha256(b"seal " + secret).digest()))
        self._catalog, self._home, self._first = catalog, home, str(grant.refresh_token)
        self._unsaved: str | None = None

    def newest(self) -> str:
        if self._unsaved:
            return self._unsaved
        with self._catalog.reading() as db:
            if sealed := mail_servers.refresh_token(db, self._name):
                return self._seal.decrypt(sealed).decode()
        with suppress(OSError):  # where a home of format 2 has it
            return (self._home / "oauth" / self._name).read_text()
        return self._first

    def keep(self, refresh_token: str) -> None:
        self._unsaved = refresh_token
        with suppress(UnavailableError):
            with self._catalog.writing() as db:
                sealed = self._seal.encrypt(refresh_token.encode()).decode()
                mail_servers.keep_refresh_token(db, self._name, sealed)
            self._unsaved = None


def xoauth2(user: str, token: str) -> str:
    """The client's one message in the XOAUTH2 mechanism, before base64."""
    return f"user={user}\x01auth=Bearer {token}\x01\x01"


def _ask(grant: Grant, refresh_token: str | None) -> dict[str, Any]:
    from authlib.integrations.httpx_client import OAuth2Client, OAuthError

    host = httpx2.URL(grant.token_url).host
    client = OAuth2Client(
        grant.client_id,
        grant.client_secret,
        token_endpoint_auth_method="client_secret_post" if grant.client_secret else "none",
        scope=grant.scope,
        timeout=_TIMEOUT,
        event_hooks={"response": [_raise_if_busy]},
    )
    try:
        with client:
            if refresh_token:
                answer = client.refresh_token(grant.token_url, refresh_token)
            else:
                answer = client.fetch_token(grant.token_url, grant_type="client_credentials")
        return {**answer, "access_token": answer["access_token"]}
    except OAuthError as error:
        raise SetupError(
            "oauth_refused",
            f"{host} refused to give a token ({printable(' '.join(str(error).split()))[:200]}). "
            "Check the client id and secret, the scope, and that the refresh token has not been revoked.",
        ) from error
    except (httpx2.HTTPError, ValueError, KeyError) as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise UnavailableError(
            "oauth_unavailable", f"{host} gave no token ({cause}). Check the token URL."
        ) from error


def _raise_if_busy(response: httpx2.Response) -> None:
    if response.status_code in (httpx2.codes.REQUEST_TIMEOUT, httpx2.codes.TOO_MANY_REQUESTS):
        response.raise_for_status()
