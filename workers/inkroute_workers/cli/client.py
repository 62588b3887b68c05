"""Sending mail to a running service, and waiting for its decisions."""

import json
import time
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import httpx2

from inkroute.common.strings import storable
from inkroute.errors import InputError, SetupError, UnavailableError
from inkroute.pages import count_pages
from inkroute_workers.cli.output import Line, note

_PATIENCE_SECONDS = 60
_LONGEST_PAUSE_SECONDS = 60


class Client:
    def __init__(self, server: str, key: str | None) -> None:
        if not server.startswith(("http://", "https://")):
            raise SetupError(
                "bad_server", "--server is not a URL. Write it as http://HOST:PORT or https://HOST."
            )
        if not key:
            raise SetupError("key_missing", "The service needs a key. Set INKROUTE_API_KEY to one.")
        self._server = server
        try:
            self._http = httpx2.Client(
                base_url=server, headers={"Authorization": f"Bearer {key}"}, timeout=60
            )
        except httpx2.InvalidURL as error:
            raise SetupError("bad_server", f"--server is not a URL ({error}). Correct it.") from error

    def submit(
        self, path: Path, metadata: Mapping[str, str], bulk: bool, split: str = "check", fields: bool = False
    ) -> Line:
        count_pages(path)  # refuses a bad file before it is uploaded
        with path.open("rb") as file:
            return self._call(
                "POST",
                "/v1/documents",
                files={"file": (storable(str(path)), file, "application/octet-stream")},
                data={
                    "metadata": json.dumps(dict(metadata)),
                    "priority": "bulk" if bulk else "live",
                    "split": split,
                    "fields": str(fields).lower(),
                },
                headers={"Idempotency-Key": str(uuid.uuid4())},
            )

    def wait_for(self, id_: str) -> Line:
        pause = 0.1
        while self._busy(document := self._call("GET", f"/v1/documents/{id_}")):
            time.sleep(pause)
            pause = min(pause * 1.5, 2)
        return document

    def close(self) -> None:
        self._http.close()

    def _busy(self, document: Line) -> bool:
        """A stack is done when its parts are. One that failed has no route either, so it is looked up."""
        open_parts = (
            part["id"] for part in document.get("parts", ()) if part.get("id") and not part["route"]
        )
        return document["status"] in ("queued", "processing") or any(
            self._busy(self._call("GET", f"/v1/documents/{id_}")) for id_ in open_parts
        )

    def _call(self, method: str, route: str, **request: Any) -> Line:
        """Waits as long as the service is merely full, and for a while if it is away."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        pause, told = 0.5, False
        while True:
            try:
                response = self._http.request(method, route, **request)
            except httpx2.TransportError as error:
                trouble = str(error) or type(error).__name__
            else:
                if response.status_code == httpx2.codes.TOO_MANY_REQUESTS:
                    time.sleep(_retry_after(response))
                    deadline = time.monotonic() + _PATIENCE_SECONDS
                    continue
                if not response.is_server_error:
                    return self._answer(response)
                trouble = f"HTTP {response.status_code}"
            if time.monotonic() > deadline:
                raise UnavailableError(
                    "server_unavailable",
                    f"{self._server} is out of reach ({trouble}). "
                    "Check it, then run this again: nothing is stored twice.",
                )
            if not told:
                note(f"{self._server} is out of reach ({trouble}); trying for {_PATIENCE_SECONDS} seconds.")
            time.sleep(pause)
            pause, told = min(pause * 2, 5), True

    def _answer(self, response: httpx2.Response) -> Line:
        if response.status_code in (httpx2.codes.UNAUTHORIZED, httpx2.codes.FORBIDDEN):
            raise SetupError("key_refused", f"{self._server} refused the key. Check INKROUTE_API_KEY.")
        try:
            body = response.json()
            if response.is_success and body["id"] and body["status"]:
                return body
            raise InputError(body["error"]["code"], body["error"]["message"])
        except (ValueError, KeyError, TypeError):
            if response.status_code == 413:
                raise InputError(
                    "too_large", "A proxy refused the file as too large. Raise its limit, or split the file."
                ) from None
            raise SetupError(
                "bad_server",
                f"{self._server} does not answer as Inkroute does (HTTP {response.status_code}). "
                "Check --server.",
            ) from None


def _retry_after(response: httpx2.Response) -> int:
    seconds = response.headers.get("Retry-After", "")
    return min(max(int(seconds), 1), _LONGEST_PAUSE_SECONDS) if seconds.isdecimal() else 5
