"""A worker made of loops, each in a thread of its own, so that a slow or failing one delays no other."""

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from inkroute.errors import InkrouteError

stopping = threading.Event()
"""Set once this process has been asked to end."""
_SECONDS_TO_DRAIN = 30
_log = logging.getLogger(__name__)


class Loop(threading.Thread):
    """Calls `work` until the process stops. It is hung once a call is silent for `longest_seconds`."""

    kind, complaint = "chore", "Put off: %s"

    def __init__(
        self, name: str, work: Callable[[], None], seconds_between: float, longest_seconds: float = math.inf
    ) -> None:
        super().__init__(name=name, daemon=True)
        self._work, self.seconds_between, self._longest_seconds = work, seconds_between, longest_seconds
        self.last_sign = time.monotonic()
        self.trouble: str | None = None

    @property
    def hung(self) -> bool:
        return time.monotonic() - self.last_sign > self._longest_seconds

    def pause_after(self, error: Exception, last_pause: float) -> float:
        return self.seconds_between

    def run(self) -> None:
        pause = 0.0
        while not stopping.wait(pause):
            try:
                self._work()
                pause, self.trouble = self.seconds_between, None
            except Exception as error:
                if str(error) != self.trouble:  # an outage is told once, not at every pass
                    is_bug = not isinstance(error, InkrouteError)
                    _log.warning(self.complaint, error, exc_info=is_bug, extra={self.kind: self.name})
                pause, self.trouble = self.pause_after(error, pause), str(error)
            self.last_sign = time.monotonic() + pause


class LoopWorker:
    def __init__(self, loops: Sequence[Loop]) -> None:
        self.loops = loops

    def run(self) -> int:
        """Work until SIGTERM or SIGINT, and give what is in hand a while to finish."""
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            for loop in self.loops:
                loop.start()
            _log.info("Taking work")
            while True:
                self.each_second()
                time.sleep(1)
        stopping.set()
        self.drain(time.monotonic() + _SECONDS_TO_DRAIN)
        return 0

    def each_second(self) -> None:
        """For a worker that reports on its loops."""

    def drain(self, deadline: float) -> None:
        for loop in filter(Loop.is_alive, self.loops):
            loop.join(deadline - time.monotonic())

    def ready(self) -> bool:
        return all(loop.is_alive() for loop in self.loops)

    def alive(self) -> bool:
        return not any(loop.hung for loop in self.loops)
