"""The reconciler and the delivery worker: a thread for each chore, so that a slow one delays no other."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

from inkroute.errors import InkrouteError
from inkroute.mailroom.directory.destinations import CHANNELS
from inkroute.mailroom.flow import upkeep
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.broker import Broker
from inkroute_workers.chores import reconciler
from inkroute_workers.delivery.attempts import OUTCOMES
from inkroute_workers.delivery.dispatcher import Dispatcher
from inkroute_workers.monitoring import metrics

_LONGEST_BRIEF_PASS_SECONDS = 300
_SECONDS_TO_DRAIN = 30
_log = logging.getLogger(__name__)


class Chore(NamedTuple):
    """A pass that is not `brief` may rightly take minutes."""

    name: str
    seconds_between: float
    work: Callable[[], None]
    brief: bool = False


class ChoreWorker:
    def __init__(self, settings: Settings, names: Sequence[str]) -> None:
        self._services, self._stopping = Services(settings), threading.Event()
        self._dispatcher: Dispatcher | None = None
        self._chores = list(self._chores_of(names))
        self._last_pass = {chore.name: time.monotonic() for chore in self._chores if chore.brief}
        self._running = False

    def run(self) -> int:
        """Work until SIGTERM or SIGINT, and give what is in hand a while to finish."""
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        threads = [threading.Thread(target=self._repeat, args=[each], daemon=True) for each in self._chores]
        for thread in threads:
            thread.start()
        with suppress(KeyboardInterrupt):
            self._running = True
            _log.info("Taking work")
            while True:
                time.sleep(1)
        self._stopping.set()
        deadline = time.monotonic() + _SECONDS_TO_DRAIN
        for thread in threads:
            thread.join(deadline - time.monotonic())
        if self._dispatcher:
            self._dispatcher.wait(deadline)
        return 0

    def ready(self) -> bool:
        return self._running

    def alive(self) -> bool:
        return time.monotonic() - min(self._last_pass.values()) < _LONGEST_BRIEF_PASS_SECONDS

    def _chores_of(self, names: Sequence[str]) -> Iterator[Chore]:
        services = self._services
        if "reconciler" in names:
            broker, seconds = Broker(services.settings), reconciler.SECONDS_BETWEEN_PASSES
            for stage in STAGES:
                metrics.requeued.labels(stage)
            requeue = partial(reconciler.requeue, services, broker, reconciler.Suspicions())
            yield Chore("requeue", seconds, requeue, brief=True)
            yield Chore("reconsider", seconds, partial(reconciler.reconsider, services, broker))
            yield Chore("tidy", 60, partial(upkeep.tidy_up, services))
        if "delivery" in names:
            for labels in product(CHANNELS, OUTCOMES):
                metrics.deliveries.labels(*labels)
            self._dispatcher = Dispatcher(services, self._stopping, _count_delivery)
            yield Chore("deliver", 0.5, self._dispatcher.dispatch, brief=True)

    def _repeat(self, chore: Chore) -> None:
        succeeded, trouble = metrics.chore_succeeded.labels(chore.name), ""
        while not self._stopping.is_set():
            try:
                chore.work()
                succeeded.set_to_current_time()
                trouble = ""
            except Exception as error:
                if str(error) != trouble:  # an outage is told once, not at every pass
                    unforeseen = not isinstance(error, InkrouteError)
                    _log.warning("Put off: %s", error, exc_info=unforeseen, extra={"chore": chore.name})
                trouble = str(error)
            if chore.brief:
                self._last_pass[chore.name] = time.monotonic()
            self._stopping.wait(chore.seconds_between)


def _count_delivery(channel: str, outcome: str) -> None:
    metrics.deliveries.labels(channel, outcome).inc()
