"""How long each department's mail is kept, and which mail is past that time."""

from collections.abc import Iterable
from typing import Final

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.mail import outbox
from inkroute.catalog.queries import distinct_values
from inkroute.catalog.records import legal_holds
from inkroute.catalog.schema.directory import departments
from inkroute.catalog.schema.mail import deliveries, documents
from inkroute.names import PARTS, REVIEW

FOREVER: Final = 0
_DAY = 86_400.0
_IS_OWED = sa.exists().where(
    deliveries.c.document_id == documents.c.id, deliveries.c.state.not_in(outbox.SETTLED)
)


def own_days(db: sa.Connection) -> dict[str, int | None]:
    """For every department: days, `FOREVER`, or None if the default holds."""
    rows = db.execute(sa.select(departments.c.name, departments.c.retention_days))
    return dict(sorted((row.name, row.retention_days) for row in rows))


def set_days(db: sa.Connection, department: str, days: int | None) -> None:
    db.execute(departments.update().where(departments.c.name == department).values(retention_days=days))


def keep_longer(db: sa.Connection, source: str, into: str, default: float | None) -> None:
    """Before a merge, so that it shortens no mail's time."""
    own = own_days(db)
    set_days(db, into, longest([own[into], own[source]], default))


def longest(times: list[int | None], default: float | None) -> int | None:
    """The first of those that keep mail longest."""
    return max(times, key=lambda days: (default if days is None else days) or float("inf"))


def expired(db: sa.Connection, default: float | None, limit: int) -> list[str]:
    """Some of the mail that is past its time. A stack goes with its last part."""
    found = list[str]()
    for name, days in _limited(db, distinct_values(db, documents.c.destination), default).items():
        if len(found) < limit:
            found += db.scalars(_past(name, days).limit(limit - len(found)))
    return found


def count_past(db: sa.Connection, department: str, days: float) -> int:
    return db.execute(sa.select(sa.func.count()).select_from(_past(department, days).subquery())).scalar_one()


def is_past(db: sa.Connection, id_: str, default: float | None) -> bool:
    """Ask again once the document is locked: it may have been held or forwarded since it was listed."""
    it = documents.c.id == id_
    times = _limited(db, db.scalars(sa.select(documents.c.destination).where(it)).all(), default)
    return any(db.scalar(_past(name, days).where(it)) for name, days in times.items())


def _limited(db: sa.Connection, destinations: Iterable[str], default: float | None) -> dict[str, float]:
    """The days of those that do not keep their mail for ever."""
    own = own_days(db)
    times = {name: default if own.get(name) is None else own[name] for name in destinations}
    return {name: days for name, days in times.items() if days and name not in (None, PARTS, REVIEW)}


def _past(department: str, days: float) -> sa.Select[str]:
    old = (documents.c.destination == department, documents.c.finished_at < NOW - days * _DAY)
    return sa.select(documents.c.id).where(
        documents.c.status == "routed", *old, ~_IS_OWED, ~legal_holds.IS_HELD
    )
