"""Redis: work in flight only. The catalog records every step first, so a message may be lost or repeated."""

import logging
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import takewhile
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from inkroute.catalog.steps import Stage, Step
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.broker import envelopes, messages
from inkroute_workers.broker.address import SOCKET_SECONDS, redis_url
from inkroute_workers.broker.queues import LANES, queue_name

_SECONDS_OF_REST = 3
_log = logging.getLogger(__name__)


class Broker:
    """One for each process, shared by its threads. It connects when it is first used."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._resting_until = 0.0

    def enqueue(self, steps: Iterable[Step], first: bool = False) -> None:
        """Queue recorded steps if Redis answers; if not, the reconciler will. It never raises.

        With `first`, each goes to the head of its queue. After a failure Redis is left alone for a
        while, so that callers do not each wait for it.
        """
        steps = list(steps)
        if not steps or time.monotonic() < self._resting_until:
            return
        try:
            with self.talking() as client, client.pipeline(transaction=False) as batch:
                for step in steps:
                    task, queue = messages.task_name(step.stage), queue_name(step.stage, step.bulk)
                    seconds = messages.time_limit(step, self._settings)
                    envelope = envelopes.wrap(task, queue, messages.pack(step._asdict()), seconds)
                    (batch.rpush if first else batch.lpush)(queue, envelope)
                batch.execute()
        except (UnavailableError, SetupError) as error:
            self._resting_until = time.monotonic() + _SECONDS_OF_REST
            _log.warning("Left for the reconciler: %s", error, extra={"document_id": steps[0].document_id})

    def send(self, task: str, queue: str, fields: dict[str, Any], **options: int) -> None:
        with self.talking() as client:
            client.lpush(queue, envelopes.wrap(task, queue, messages.pack(fields), **options))

    def take(self, most: Mapping[str, int]) -> list[Step]:
        """Up to `most` steps from the first of these queues that has a message, past Celery. It never raises.

        An unusual message is put back, with all that followed it, for Celery to take.
        """
        with suppress(UnavailableError, SetupError), self.talking() as client:
            for queue, count in most.items():
                taken: Any = client.rpop(queue, count)
                if taken:
                    read = (messages.usual_step(envelopes.unwrap(each)) for each in taken)
                    steps = list(filter(None, takewhile(bool, read)))
                    if rest := taken[len(steps) :]:
                        client.rpush(queue, *reversed(rest))
                    return steps
        return []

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
        except (redis.RedisError, OSError) as error:
            raise UnavailableError(
                "redis_unavailable",
                f"Redis is out of reach ({str(error).rstrip('.')}). "
                "Check that it is running, and INKROUTE_REDIS_URL.",
            ) from error

    @cached_property
    def _client(self) -> redis.Redis:
        try:
            return redis.Redis.from_url(
                redis_url(self._settings),
                socket_timeout=SOCKET_SECONDS,
                socket_connect_timeout=SOCKET_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError as error:
            raise SetupError(
                "bad_setting", f"INKROUTE_REDIS_URL is not valid ({error}). Correct it."
            ) from None
