"""The task that runs a step, and tells the logs and the metrics what became of it.

Celery never retries it. The catalog counts the attempts, and the reconciler queues the next.
"""

import logging
import time
from functools import cache
from typing import Any

from billiard.exceptions import WorkerLostError
from celery import Task, shared_task
from celery.worker.request import Request

from inkroute.catalog.steps import Stage, Step
from inkroute.errors import SetupError, UnavailableError
from inkroute.mailroom import running
from inkroute.mailroom.room import Room
from inkroute.settings import Settings
from inkroute_workers.broker import Broker, messages
from inkroute_workers.monitoring import metrics

_SECONDS_OF_REST = 1
_log = logging.getLogger(__name__)


@cache
def own_room() -> Room:
    """Only for children: a model that was used before a fork hangs after it."""
    return Room(Settings.load())


@cache
def own_broker() -> Broker:
    return Broker(own_room().settings)


def step_task(stage: Stage) -> Task:
    @shared_task(name=messages.task_name(stage), Request=_WatchedRequest)
    def task(message: dict[str, Any]) -> None:
        began = time.process_time()
        try:
            _run(Step(*messages.unpack(message, *Step._fields)))
        except (UnavailableError, SetupError) as error:
            metrics.errors.labels(stage, "setup" if isinstance(error, SetupError) else "outage").inc()
            _log.warning("Put off: %s", error, extra=_fields(message))
            # The next step would meet the same, and a whole queue would spin.
            time.sleep(_SECONDS_OF_REST)
        except Exception:
            metrics.errors.labels(stage, "bug").inc()
            _log.exception("The step went wrong", extra=_fields(message))
        metrics.cpu_seconds.labels(stage).inc(time.process_time() - began)

    return task


def _run(step: Step) -> None:
    began = time.monotonic()
    outcome = running.run(own_room(), step)
    own_broker().enqueue(outcome.follow)
    seconds = time.monotonic() - began
    fields = step._asdict() | {"attempt": outcome.attempt, "seconds": round(seconds, 3)}
    if outcome.attempt > 1:
        metrics.retries.labels(step.stage).inc()
    if outcome.error:
        metrics.errors.labels(step.stage, "input").inc()
        _log.warning("The document failed: %s", outcome.error, extra=fields | {"code": outcome.error.code})
    elif outcome.attempt:
        metrics.steps.labels(step.stage).inc()
        metrics.pages.labels(step.stage).inc(step.last_page - step.first_page + 1)
        metrics.seconds.labels(step.stage).observe(seconds)
        _log.info("Step done", extra=fields)
    else:
        metrics.duplicates.labels(step.stage).inc()


class _WatchedRequest(Request):
    """It lives in the parent, which alone can tell of a child's death."""

    def on_timeout(self, soft: bool, timeout: float) -> None:
        self._report("timeout", "The step ran out of time, and its process was killed")
        super().on_timeout(soft, timeout)

    def on_failure(self, exc_info: Any, *args: Any, **options: Any) -> None:
        if isinstance(getattr(exc_info.exception, "exc", exc_info.exception), WorkerLostError):
            self._report("crash", "The step's process died")
        super().on_failure(exc_info, *args, **options)

    def _report(self, cause: str, text: str) -> None:
        fields = _fields(self.args[0])
        metrics.errors.labels(fields["stage"], cause).inc()
        _log.error(text, extra=fields)


def _fields(message: dict[str, Any]) -> dict[str, Any]:
    return {name: message.get(name) for name in Step._fields}
