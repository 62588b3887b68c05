"""Webhooks, signed as Standard Webhooks 1.0 (standardwebhooks.com) lays down for a shared secret."""

import hmac
import socket
import time
from base64 import b64encode
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar
from urllib.request import getproxies, proxy_bypass

import httpx2

from inkroute.errors import InputError, UnavailableError
from inkroute_workers.delivery.pacing import OverloadedError, retry_after
from inkroute_workers.delivery.parcel import Parcel

_TIMEOUT = httpx2.Timeout(15, connect=5)
_OVERLOADED = (429, 502, 504)
_PROXY_FAILURES = (407, 502, 503, 504)


def signature(secret: bytes, event_id: str, timestamp: int, body: bytes) -> str:
    digest = hmac.digest(secret, f"{event_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{b64encode(digest).decode()}"


class Webhook:
    """Errors name the host alone, since the rest of a URL is often a secret."""

    channel: ClassVar = "webhook"

    def __init__(self, url: httpx2.URL, secrets: Sequence[bytes]) -> None:
        self._url, self._secrets = url, secrets

    def send(self, parcel: Parcel) -> None:
        body, now = parcel.event(), int(time.time())
        headers = {
            "content-type": "application/json",
            "webhook-id": parcel.event_id,
            "webhook-timestamp": str(now),
            "webhook-signature": " ".join(
                signature(key, parcel.event_id, now, body) for key in self._secrets
            ),
        }
        try:
            # Streamed, so that the answer's body is never read, however long it is.
            with self._http.stream("POST", self._url, content=body, headers=headers) as response:
                answered = f"{self._url.host} answered HTTP {response.status_code}."
        except httpx2.HTTPError as error:
            raise self._out_of_reach(error) from error
        if response.status_code == httpx2.codes.GONE:
            raise InputError("delivery_refused", f"{answered} Give the department another destination.")
        wait = retry_after(response.headers.get("retry-after")) if response.is_error else None
        if wait is not None or response.status_code in _OVERLOADED:
            raise OverloadedError(
                "delivery_refused", f"{answered} Its mail is sent more slowly. See its log.", wait or 0
            )
        if not response.is_success:
            remedy = (
                "Redirects are not followed: give the final URL" if response.is_redirect else "See its log"
            )
            raise UnavailableError("delivery_refused", f"{answered} {remedy}.")

    def check(self) -> None:
        if {self._url.scheme, "all"} & getproxies().keys() and not proxy_bypass(self._url.netloc.decode()):
            self._check_through_proxy()
            return
        port = self._url.port or (443 if self._url.scheme == "https" else 80)
        try:
            socket.create_connection((self._url.host, port), _TIMEOUT.connect).close()
        except OSError as error:
            raise self._out_of_reach(error) from error

    def _check_through_proxy(self) -> None:
        """A proxy connects only for a request, so the host's root is asked for its options."""
        try:
            with self._http.stream("OPTIONS", self._url.copy_with(raw_path=b"/", userinfo=b"")) as response:
                if response.status_code in _PROXY_FAILURES:
                    raise httpx2.ProxyError(f"the proxy answered HTTP {response.status_code}")
        except httpx2.HTTPError as error:
            raise self._out_of_reach(error) from error

    @cached_property
    def _http(self) -> httpx2.Client:
        return httpx2.Client(timeout=_TIMEOUT, follow_redirects=False, headers={"user-agent": "Inkroute"})

    def _out_of_reach(self, error: Exception) -> UnavailableError:
        return UnavailableError(
            "destination_unavailable",
            f"{self._url.host} is out of reach ({str(error) or type(error).__name__}). "
            "Check that it is running, and the webhook's URL.",
        )
