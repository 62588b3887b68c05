"""Asking a server from a thread, so that a scrape or a probe never hangs with it."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from inkroute.errors import InkrouteError, UnavailableError

T = TypeVar("T")
_SILENT_SECONDS = 10
_log = logging.getLogger(__name__)


class Reading(Generic[T]):
    """The latest result of `read`, of which one call runs at a time.

    A success is used again for `seconds_fresh`, and a slow one for `rest_factor` times as long as it took
    beyond a second. A call that has not returned after `seconds_silent` counts as a failure until it does.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[], T],
        seconds_fresh: float = 0,
        seconds_silent: float = _SILENT_SECONDS,
        rest_factor: float = 0,
    ) -> None:
        self._read, self._seconds_fresh, self._seconds_silent = read, seconds_fresh, seconds_silent
        self._rest_factor, self._fresh_until = rest_factor, 0.0
        self._name, self._lock = name, threading.Lock()
        self._silence = (f"{name}_unavailable", f"The {name} does not answer. Check that it is running.")
        self._result: T | InkrouteError = UnavailableError(*self._silence)
        self._began, self._done = 0.0, threading.Event()
        self._done.set()

    def refresh(self) -> None:
        """Start a call, unless one is running or the last is fresh."""
        with self._lock:
            if self._done.is_set() and time.monotonic() >= self._fresh_until:
                self._began = time.monotonic()
                self._done.clear()
                threading.Thread(target=self._call, daemon=True).start()

    def expire(self) -> None:
        """Make the next `refresh` call again, however fresh the last success is."""
        self._fresh_until = 0.0

    def latest(self, patience: float) -> T:
        """The result, or its error raised. A running call is awaited until it is `patience` seconds old."""
        done = self._done.wait(self._began + patience - time.monotonic())
        if not done and time.monotonic() - self._began >= self._seconds_silent:
            raise UnavailableError(*self._silence)
        if isinstance(result := self._result, InkrouteError):
            raise type(result)(result.code, result.message)
        return result

    def _call(self) -> None:
        try:
            self._result = self._read()
            now = time.monotonic()
            self._fresh_until = now + max(self._seconds_fresh, self._rest_factor * (now - self._began - 1))
        except InkrouteError as error:
            self._result = error
        except Exception:
            _log.exception("The check of the %s went wrong", self._name)
            self._result = UnavailableError(*self._silence)
        finally:
            self._done.set()
