"""Redis: work in flight only. The catalog records every step first, so a message may be lost or repeated."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import redis
from kombu.exceptions import KombuError

from inkroute.catalog.mail.steps import Step
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.broker import messages
from inkroute_workers.broker.address import redis_address
from inkroute_workers.broker.queues import LANES, queue_name

if TYPE_CHECKING:
    from celery import Celery

_SECONDS_OF_REST = 3
_LEAN = {"ignore_result": True, "argsrepr": "", "kwargsrepr": "", "declare": ()}
"""Describing the arguments for Celery's logs and declaring the queue cost two fifths of a message."""
_log = logging.getLogger(__name__)


class Broker:
    """One for each process, shared by its threads. It connects when it is first used."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._resting_until = 0.0

    def enqueue(self, steps: Iterable[Step]) -> None:
        """Queue recorded steps if Redis answers; if not, the reconciler will. It never raises.

        After a failure Redis is left alone for a while, so that callers do not each wait for it.
        """
        if time.monotonic() < self._resting_until:
            return
        for step in steps:
            task, queue = messages.task_name(step.stage), queue_name(step.stage, step.bulk)
            try:
                self.send(task, queue, step._asdict(), time_limit=messages.time_limit(step, self._settings))
            except (UnavailableError, SetupError) as error:
                self._resting_until = time.monotonic() + _SECONDS_OF_REST
                _log.warning("Left for the reconciler: %s", error, extra={"document_id": step.document_id})
                return

    def send(self, task: str, queue: str, fields: dict[str, Any], **options: int) -> None:
        """Send one task. `options` are those of Celery's `send_task`."""
        message = {"version": messages.VERSION} | fields
        with _as_our_errors():
            self._celery.send_task(task, [message], queue=queue, **_LEAN, **options)

    def lengths(self) -> dict[tuple[str, bool], int]:
        """The messages waiting for each (stage, bulk)."""
        with self.client() as client, client.pipeline(transaction=False) as batch:
            for lane in LANES:
                batch.llen(queue_name(*lane))
            return dict(zip(LANES, batch.execute(), strict=True))

    def check(self) -> None:
        with self.client() as client:
            client.ping()

    @contextmanager
    def client(self) -> Iterator[redis.Redis]:
        """A Redis client, whose failures are raised as Inkroute's errors."""
        with _as_our_errors():
            yield self._client

    @cached_property
    def _client(self) -> redis.Redis:
        return redis_address(self._settings).client()

    @cached_property
    def _celery(self) -> "Celery":
        from inkroute_workers.broker.celery_app import celery_app

        return celery_app(self._settings)


@contextmanager
def _as_our_errors() -> Iterator[None]:
    try:
        yield
    except (redis.RedisError, KombuError, OSError) as error:
        cause = error.__cause__ if isinstance(error, KombuError) else error
        if isinstance(cause, redis.AuthenticationError):
            raise SetupError(
                "redis_refused", "Redis refused the password. Check INKROUTE_REDIS_URL."
            ) from error
        if isinstance(cause, redis.exceptions.NoPermissionError):
            raise SetupError(
                "redis_refused", f"Redis refused a command ({cause}). Give the user that permission."
            ) from error
        # Sentinel's own message prints its connections, with their passwords in some versions.
        lost = isinstance(cause, redis.sentinel.MasterNotFoundError)
        raise UnavailableError(
            "redis_unavailable",
            f"Redis is out of reach ({'no Sentinel names a master' if lost else str(error).rstrip('.')}). "
            "Check that it is running, and INKROUTE_REDIS_URL.",
        ) from error
