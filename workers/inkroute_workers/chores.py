"""The reconciler and the delivery worker, which take their work from the catalog. Any number may run."""

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial

from inkroute.catalog.mail.steps import Step
from inkroute.mailroom.flow import rerouting, upkeep
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.broker import Broker
from inkroute_workers.delivery.dispatcher import Dispatcher
from inkroute_workers.monitoring import metrics
from inkroute_workers.monitoring.loops import Loop, LoopWorker

_BRIEF_SECONDS = 300
"""The longest that a pass may take, of the chores that never have much to do."""
_log = logging.getLogger(__name__)


class ChoreWorker(LoopWorker):
    def __init__(self, settings: Settings, names: Sequence[str]) -> None:
        services, broker, chores = Services(settings), Broker(settings), []
        if "reconciler" in names:
            for stage in STAGES:
                metrics.requeued.labels(stage)
            chores += [
                _chore("requeue", partial(_requeue, services, broker, Suspicions()), 2, _BRIEF_SECONDS),
                _chore("reconsider", partial(_reconsider, services, broker), 2),
                _chore("tidy", partial(upkeep.tidy_up, services), 60),
            ]
        self._dispatcher = Dispatcher(services) if "delivery" in names else None
        if self._dispatcher:
            chores.append(_chore("deliver", self._dispatcher.dispatch, 0.5, _BRIEF_SECONDS))
        super().__init__(chores)

    def drain(self, deadline: float) -> None:
        super().drain(deadline)
        if self._dispatcher:
            self._dispatcher.wait(deadline)


def _chore(name: str, work: Callable[[], None], seconds_between: float, longest: float = math.inf) -> Loop:
    succeeded = metrics.chore_succeeded.labels(name)

    def one_pass() -> None:
        work()
        succeeded.set_to_current_time()

    return Loop(name, one_pass, seconds_between, longest)


class Suspicions:
    """A worker may have just taken a step's message. So it is lost only if two passes in a row miss it."""

    def __init__(self) -> None:
        self._earlier: set[Step] = set()

    def confirm(self, suspects: list[Step]) -> list[Step]:
        lost = [step for step in suspects if step in self._earlier]
        self._earlier = set(suspects).difference(lost)
        return lost


def _requeue(services: Services, broker: Broker, suspicions: Suspicions) -> None:
    """Queue again each step whose worker died, or whose message has been missing for half a lease."""
    if ended := services.catalog.end_frozen_sessions():
        _log.warning("Ended %d frozen sessions that held locks in the catalog", ended)
    grace = services.settings.lease_seconds / 2
    stalled = upkeep.stalled(services, broker.lengths(), grace, confirm=suspicions.confirm)
    broker.enqueue(stalled)
    for step in stalled:
        metrics.requeued.labels(step.stage).inc()
        _log.info("Queued again", extra=step._asdict())


def _reconsider(services: Services, broker: Broker) -> None:
    """Let the mail in review meet new samples and rules."""
    for follow in rerouting.batches(services):
        broker.enqueue(follow)
