"""What runs in a worker's child processes: a task for each stage, and the loading that comes first.

A child may be forked or spawned, so it takes nothing from its parent but Celery's settings.
Celery never retries a task. The catalog counts the attempts, and the reconciler queues the next.
"""

import logging
import os
import signal
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from billiard.exceptions import WorkerLostError
from celery import current_app, shared_task, signals
from celery.worker.request import Request

from inkroute.catalog.mail.steps import Step
from inkroute.errors import InkrouteError, SetupError, UnavailableError
from inkroute.mailroom.flow import step_runner
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.broker import Broker, messages, pruning
from inkroute_workers.memory import keep_freed_memory
from inkroute_workers.monitoring import logs, metrics

_SECONDS_OF_REST = 1
_LOCK_WAITS_A_STEP = 9
_BACKGROUND_NICENESS = 10
"""A tenth of a usual share. With less, a step could be starved while it holds a lock in the catalog."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Assignment:
    """What a parent tells its children. They answer by creating the file `ready` or `broken`."""

    stages: tuple[str, ...]
    ready: Path
    broken: Path


@cache
def _services() -> Services:
    """Only for children: a model that was used before a fork hangs after it."""
    services = Services(Settings.load())
    # A step that meets a lock is put off, well before its time limit would count the wait as an attempt.
    services.catalog.lock_seconds = services.settings.step_seconds / _LOCK_WAITS_A_STEP
    return services


@cache
def _broker() -> Broker:
    return Broker(_services().settings)


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """With any receiver of this signal, Celery leaves the logging as it is."""


@signals.worker_process_init.connect
def _prepare_child(**_: Any) -> None:
    """Load the models before the child takes a step, so that loading never counts against a time limit."""
    assignment: Assignment = current_app.conf.inkroute_assignment
    stages = [STAGES[name] for name in assignment.stages]
    logs.log_as_json("-".join(assignment.stages))
    keep_freed_memory()
    try:
        for stage in stages:
            _services().warm_up(stage)
    except UnavailableError as error:
        _log.warning("Loading is left to the first step: %s", error)
    except Exception as error:
        # Every step would meet the same, and mail would fail for a fault of the worker's.
        _log.error("Cannot load: %s", error, exc_info=not isinstance(error, InkrouteError))
        assignment.broken.touch()
        os.kill(os.getppid(), signal.SIGTERM)
        return
    if all(stage.background for stage in stages):
        os.nice(_BACKGROUND_NICENESS)
    assignment.ready.touch()


def _run_step(message: dict[str, Any]) -> None:
    began, fields = time.process_time(), _fields(message)
    try:
        _broker().enqueue(_run_and_count(Step(*messages.unpack(message, *Step._fields))))
    except (UnavailableError, SetupError) as error:
        metrics.errors.labels(fields["stage"], "setup" if isinstance(error, SetupError) else "outage").inc()
        _log.warning("Put off: %s", error, extra=fields)
        # The next step would meet the same, and a whole queue would spin.
        time.sleep(_SECONDS_OF_REST)
    except Exception:
        metrics.errors.labels(fields["stage"], "bug").inc()
        _log.exception("The step went wrong", extra=fields)
    metrics.cpu_seconds.labels(fields["stage"]).inc(time.process_time() - began)


def _run_and_count(step: Step) -> list[Step]:
    """Run a step, log and count what became of it, and return the steps that follow."""
    began = time.monotonic()
    outcome = step_runner.run(_services(), step)
    seconds = time.monotonic() - began
    fields = step._asdict() | {"attempt": outcome.attempt, "seconds": round(seconds, 3)}
    if outcome.attempt > 1:
        metrics.retries.labels(step.stage).inc()
    if outcome.error:
        metrics.errors.labels(step.stage, "input").inc()
        _log.warning("The document failed: %s", outcome.error, extra=fields | {"code": outcome.error.code})
    elif outcome.attempt:
        metrics.steps.labels(step.stage).inc()
        if not _comes_again(step, outcome.follow):
            metrics.pages.labels(step.stage).inc(step.last_page - step.first_page + 1)
        metrics.seconds.labels(step.stage).observe(seconds)
        _log.info("Step done", extra=fields)
    else:
        metrics.duplicates.labels(step.stage).inc()
    return outcome.follow


def _comes_again(step: Step, follow: list[Step]) -> bool:
    """Routing runs again for more parts of a stack, or after a change, and must count its pages only once."""
    own = (each for each in follow if each.document_id == step.document_id)
    return step.stage == "routing" and any(not STAGES[each.stage].background for each in own)


class _WatchedRequest(Request):
    """Runs in the parent, which alone can report that a child died or ran out of time."""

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


for _stage in STAGES:
    shared_task(name=messages.task_name(_stage), Request=_WatchedRequest)(_run_step)


# Acknowledged on receipt: nothing counts a request's attempts, so one that kills its process must not return.
@shared_task(name=pruning.TASK, acks_late=False, reject_on_worker_lost=False)
def _answer_pruning_request(message: dict[str, Any]) -> None:
    pruning.answer(_services(), _broker(), *messages.unpack(message, "request_id"))
