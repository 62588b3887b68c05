"""The catalog's senders as an index, kept up to date by the revision counter."""

import threading

import sqlalchemy as sa

from inkroute.catalog import samples, senders
from inkroute.catalog.database import Catalog
from inkroute.senders.index import SenderIndex


class Senders:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._revision, self._index = 0, SenderIndex()
        self._loading = threading.Lock()

    def current(self, db: sa.Connection | None = None, hold: bool = False) -> SenderIndex:
        """The senders as they are now. With `hold`, they cannot change until the transaction of `db` ends."""
        if db is None:
            if self._catalog.absent:
                return SenderIndex()
            with self._catalog.reading() as own:
                return self.current(own)
        if samples.has_uncommitted_change(db):
            return SenderIndex(*senders.everything(db))
        revision = samples.revision(db, hold)
        with self._loading:
            if revision != self._revision:
                self._revision, self._index = revision, SenderIndex(*senders.everything(db))
            return self._index
