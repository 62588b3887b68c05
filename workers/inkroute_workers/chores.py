"""The reconciler and the delivery worker, which take their work from the catalog. Any number may run."""

import logging
import math
import threading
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


class _Chore(Loop):
    kind = "chore"

    def __init__(
        self,
        stopping: threading.Event,
        name: str,
        one_pass: Callable[[], None],
        seconds_between: float,
        longest_seconds: float = math.inf,
    ) -> None:
        super().__init__(name, stopping, seconds_between, longest_seconds)
        self._one_pass, self._succeeded = one_pass, metrics.chore_succeeded.labels(name)

    def work(self) -> None:
        self._one_pass()
        self._succeeded.set_to_current_time()


class ChoreWorker(LoopWorker):
    def __init__(self, settings: Settings, names: Sequence[str]) -> None:
        services, broker, stopping = Services(settings), Broker(settings), threading.Event()
        chore, chores = partial(_Chore, stopping), []
        if "reconciler" in names:
            for stage in STAGES:
                metrics.requeued.labels(stage)
            chores += [
                chore("requeue", partial(_requeue, services, broker, Suspicions()), 2, _BRIEF_SECONDS),
                chore("reconsider", partial(_reconsider, services, broker), 2),
                chore("tidy", partial(upkeep.tidy_up, services), 60),
            ]
        self._dispatcher = Dispatcher(services, stopping) if "delivery" in names else None
        if self._dispatcher:
            chores.append(chore("deliver", self._dispatcher.dispatch, 0.5, _BRIEF_SECONDS))
        super().__init__(chores, stopping)

    def drain(self, deadline: float) -> None:
        super().drain(deadline)
        if self._dispatcher:
            self._dispatcher.wait(deadline)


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
