"""The delivery worker's loop. Each department has threads of its own, so a dead one holds up no other."""

import logging
import threading
import time
from dataclasses import replace
from itertools import product

from inkroute.catalog.mail import outbox
from inkroute.errors import InkrouteError
from inkroute.mailroom.directory.destinations import CHANNELS
from inkroute.mailroom.services import Services
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import OUTCOMES, attempts_for, entry_of, start_afresh
from inkroute_workers.monitoring import metrics
from inkroute_workers.monitoring.loops import stopping

_THREADS_A_DEPARTMENT = 4
_log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._file = destinations.read_file(services.settings)
        self._destinations = None if self._file is None else destinations.parse(self._file, services)
        self._newly_read = True
        self._threads: list[threading.Thread] = []
        for labels in product(CHANNELS, OUTCOMES):
            metrics.deliveries.labels(*labels)

    def dispatch(self) -> None:
        """Give each department with mail due one more thread, which ends when none is due.

        If the file has been spoilt or removed, delivery goes on as it last said, and this then raises.
        """
        try:
            self._read_again()
        finally:
            self._start_threads()

    def wait(self, deadline: float) -> None:
        for thread in self._threads:
            thread.join(deadline - time.monotonic())

    def _read_again(self) -> None:
        settings = self._services.settings
        if self._file is not None:
            # Named outright, a file that has gone is an error, and the last good one stays in force.
            settings = replace(settings, destinations=destinations.file_of(settings))
        file = destinations.read_file(settings)
        if file is not None and file != self._file:
            self._destinations = destinations.parse(file, self._services)
            self._file, self._newly_read = file, True
            _log.info("The destinations have changed")

    def _start_threads(self) -> None:
        if self._newly_read and self._destinations is not None:
            start_afresh(self._services, self._destinations)
            self._newly_read = False
        with self._services.catalog.reading() as db:
            departments = outbox.due_destinations(db)
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        for department in departments:
            entry = entry_of(self._services, self._destinations, department)
            if (
                self._destinations
                and (destination := self._destinations.get(entry))
                and destination.pace.is_holding
            ):
                continue
            if sum(thread.name == department for thread in self._threads) < _THREADS_A_DEPARTMENT:
                thread = threading.Thread(target=self._serve, args=[department], name=department, daemon=True)
                thread.start()
                self._threads.append(thread)

    def _serve(self, department: str) -> None:
        in_force = self._destinations
        try:
            for delivery, channel, outcome, error in attempts_for(self._services, in_force, department):
                metrics.deliveries.labels(channel, outcome).inc()
                fields = {"document_id": delivery.document_id, "to": department, "attempt": delivery.attempts}
                if error:
                    _log.warning("Delivery %s: %s", outcome, error, extra=fields)
                else:
                    _log.info("Delivered", extra=fields)
                if stopping.is_set() or self._destinations is not in_force:
                    return
        except InkrouteError as error:
            _log.warning("Put off: %s", error, extra={"to": department})
