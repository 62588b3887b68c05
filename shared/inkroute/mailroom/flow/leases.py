"""Renewing the leases of the steps in hand, for as long as this process lives."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from inkroute.catalog.database import Catalog
from inkroute.catalog.mail import steps
from inkroute.catalog.mail.steps import Claim
from inkroute.errors import UnavailableError

_RENEWALS_A_LEASE = 4


class Leases:
    """One thread serves every claim, since starting one costs a tenth of a short step."""

    def __init__(self, catalog: Catalog, seconds: float) -> None:
        self._catalog, self._seconds = catalog, seconds
        self._held: set[Claim] = set()
        self._renewer: threading.Thread | None = None
        self._lock = threading.Lock()

    @contextmanager
    def keeping(self, claim: Claim) -> Iterator[None]:
        with self._lock:
            self._held.add(claim)
            if not (self._renewer and self._renewer.is_alive()):
                self._renewer = threading.Thread(target=self._renew, daemon=True)
                self._renewer.start()
        try:
            yield
        finally:
            with self._lock:
                self._held.remove(claim)

    def _renew(self) -> None:
        while True:
            time.sleep(self._seconds / _RENEWALS_A_LEASE)
            with self._lock:
                if not (held := list(self._held)):
                    self._renewer = None
                    return
            for claim in held:
                with suppress(UnavailableError), self._catalog.writing(durable=False) as db:
                    steps.renew(db, claim, self._seconds)
