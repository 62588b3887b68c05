"""Redis: work in flight only. The catalog records every step first, so a message may be lost or repeated."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

from inkroute.catalog.steps import Stage, Step
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.broker import messages
from inkroute_workers.broker.app import SOCKET_SECONDS, celery_app
from inkroute_workers.broker.queues import LANES, queue_name

_SECONDS_OF_REST = 3
_BARE: dict[str, Any] = {"ignore_result": True, "argsrepr": "", "kwargsrepr": ""}
"""No answer, and no second copy of the arguments for Celery's logs."""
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
        for step in steps:
            if time.monotonic() < self._resting_until:
                return
            seconds = messages.time_limit(step, self._settings)
            try:
                queue = queue_name(step.stage, step.bulk)
                self.send(messages.task_name(step.stage), queue, step._asdict(), time_limit=seconds)
            except (UnavailableError, SetupError) as error:
                self._resting_until = time.monotonic() + _SECONDS_OF_REST
                _log.warning("Left for the reconciler: %s", error, extra={"document_id": step.document_id})

    def send(self, task: str, queue: str, fields: dict[str, Any], **options: Any) -> None:
        with self.talking():
            self._app.send_task(task, [messages.pack(fields)], queue=queue, **_BARE, **options)

    def lengths(self) -> dict[tuple[Stage, bool], int]:
        """The messages waiting for each (stage, bulk)."""
        with self.talking() as client, client.pipeline(transaction=False) as batch:
            for lane in LANES:
                batch.llen(queue_name(*lane))
            return dict(zip(LANES, batch.execute(), strict=True))

    def check(self) -> None:
        with self.talking() as client:
            client.ping()

    @contextmanager
    def talking(self) -> Iterator[redis.Redis]:
        """A client, with its failures as Inkroute's errors."""
        try:
            yield self._client
        except redis.AuthenticationError as error:
            raise SetupError(
                "redis_refused", "Redis refused the password. Check INKROUTE_REDIS_URL."
            ) from error
        except (redis.RedisError, KombuError, OSError) as error:
            raise UnavailableError(
                "redis_unavailable",
                f"Redis is out of reach ({str(error).rstrip('.')}). "
                "Check that it is running, and INKROUTE_REDIS_URL.",
            ) from error

    @cached_property
    def _app(self) -> Celery:
        return celery_app(self._settings)

    @cached_property
    def _client(self) -> redis.Redis:
        try:
            return redis.Redis.from_url(
                self._app.conf.broker_write_url,
                socket_timeout=SOCKET_SECONDS,
                socket_connect_timeout=SOCKET_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError as error:
            raise SetupError(
                "bad_setting", f"INKROUTE_REDIS_URL is not valid ({error}). Correct it."
            ) from None
