"""The catalog's senders as an index, which follows the log of changes."""

import threading

import sqlalchemy as sa

from inkroute.catalog.database import Catalog
from inkroute.catalog.directory import changes, senders
from inkroute.models import Models
from inkroute.senders.index import SenderIndex
from inkroute.senders.model import Linkage

_MOST_CHANGES = 2000
"""After more, such as an import, all the senders are loaded afresh."""


class Senders:
    def __init__(self, catalog: Catalog, models: Models) -> None:
        self._catalog, self._models = catalog, models
        self._loaded: tuple[int, SenderIndex] | None = None
        self._loading = threading.Lock()

    def current(self, db: sa.Connection | None = None) -> SenderIndex:
        """The senders as they are now. `db` must not be a transaction that has changed them."""
        if db is None:
            if self._catalog.absent:
                return SenderIndex()
            with self._catalog.reading() as own:
                return self.current(own)
        with self._loading:
            log = changes.since(db, self._loaded[0], _MOST_CHANGES) if self._loaded else []
            if self._loaded is None or len(log) == _MOST_CHANGES:
                self._loaded = (
                    changes.revision(db),
                    SenderIndex(*senders.everything(db), linkage=Linkage.load(self._models)),
                )
            elif log:
                self._loaded = log[-1].revision, _following(db, self._loaded[1], log)
            return self._loaded[1]


def _following(db: sa.Connection, index: SenderIndex, log: list[changes.Change]) -> SenderIndex:
    if names := changes.senders_in(log, index.names):
        found = {sender.name: sender for sender in senders.named(db, names)}
        index = index.with_changed({name: found.get(name) for name in sorted(names)})
    if any(change.sender is None for change in log):
        index = index.with_ignored(*senders.nobodys(db))
    return index
