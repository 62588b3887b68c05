"""Handing work to the workers without waiting for the reconciler, which would find it all in time."""

import logging
import threading
from collections.abc import Iterable

from inkroute.catalog.mail.steps import Step
from inkroute.errors import InkrouteError
from inkroute.mailroom.flow import rerouting
from inkroute.mailroom.services import Services
from inkroute_workers.broker import Broker

_log = logging.getLogger(__name__)


class Handover:
    def __init__(self, services: Services) -> None:
        self.broker, self._services = Broker(services.settings), services
        self._routing = threading.Lock()

    def queue(self, steps: Iterable[Step]) -> None:
        self.broker.enqueue(steps)

    def route_waiting_mail(self) -> None:
        """Let one batch of the mail in review meet new samples and rules. The rest is the reconciler's."""
        if not self._routing.acquire(blocking=False):
            return
        try:
            self.queue(rerouting.batch(self._services) or ())
        except InkrouteError as error:
            _log.warning("Left for the reconciler: %s", error)
        finally:
            self._routing.release()
