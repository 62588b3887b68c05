"""The intake process: a loop for each source."""

import time
from contextlib import closing
from typing import get_args

from prometheus_client import Counter, Gauge

from inkroute.errors import SetupError
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.broker import Broker
from inkroute_workers.intake import Source, sources
from inkroute_workers.intake.examiner import Examiner
from inkroute_workers.intake.reception import Outcome, Reception
from inkroute_workers.monitoring.loops import Loop, LoopWorker, stopping

_LONGEST_PAUSE_SECONDS = 30
_SECONDS_AFTER_A_REFUSAL = 300
"""Servers lock an account that keeps trying a wrong password."""
_HUNG_SECONDS = 600
"""As on a share whose server has gone, where a call never returns."""

_taken = Counter("inkroute_intake_mail", "Files and messages dealt with.", ["source", "outcome"])
_up = Gauge("inkroute_intake_up", "Whether the last look went well.", ["source"], multiprocess_mode="max")


class _Polling(Loop):
    kind, complaint = "source", "Mail stays where it is: %s"

    def __init__(self, source: Source, services: Services, broker: Broker) -> None:
        super().__init__(source.name, self._look, source.seconds_between_looks, _HUNG_SECONDS)
        self._source, examiner = source, Examiner(services.settings.step_seconds)
        self._reception = Reception(services, f"intake:{source.name}", broker.enqueue, examiner)
        for outcome in get_args(Outcome):
            _taken.labels(self.name, outcome)

    def run(self) -> None:
        with closing(self._source), closing(self._reception.examiner):
            super().run()

    def _look(self) -> None:
        for outcome in self._source.look(self._reception):
            _taken.labels(self.name, outcome).inc()
            self.last_sign = time.monotonic()
            if stopping.is_set():
                return

    def pause_after(self, error: Exception, last_pause: float) -> float:
        backed_off = min(2 * last_pause, _LONGEST_PAUSE_SECONDS)
        return max(
            self.seconds_between, _SECONDS_AFTER_A_REFUSAL if isinstance(error, SetupError) else backed_off
        )


class Intake(LoopWorker):
    def __init__(self, settings: Settings) -> None:
        services, broker = Services(settings), Broker(settings)
        super().__init__([_Polling(each, services, broker) for each in sources(services)])

    def each_second(self) -> None:
        for loop in self.loops:
            _up.labels(loop.name).set(loop.trouble is None and not loop.hung)
