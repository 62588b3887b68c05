"""The weak detections that have not been described, and the kinds of mark for which they are wanted."""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog.queries import insert_new
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import samples
from inkroute.catalog.schema.mail import documents, marks
from inkroute.names import KINDS, Kind

_SEARCHED = {kind: sa.exists().where(counters.c.name == f"searched {kind}") for kind in KINDS}
_SOUGHT = sa.select(
    sa.select(counters.c.value).where(counters.c.name == "gallery").scalar_subquery(),
    *(sa.exists().where(samples.c.kind == kind) | _SEARCHED[kind] for kind in KINDS),
)
_DEFERRED = marks.c.deferred == sa.true()


def sought(db: sa.Connection) -> tuple[int, frozenset[Kind]]:
    """The gallery's revision, and the kinds that are enrolled at it or have been searched for."""
    revision, *wanted = db.execute(_SOUGHT).one()
    return revision, frozenset(kind for kind, is_wanted in zip(KINDS, wanted, strict=True) if is_wanted)


def is_searched(db: sa.Connection, kind: Kind) -> bool:
    return bool(db.scalar(sa.select(_SEARCHED[kind])))


def set_searched(db: sa.Connection, kind: Kind) -> None:
    insert_new(db, counters, name=f"searched {kind}", value=1)


def count(db: sa.Connection, kind: Kind) -> int:
    return db.scalar(sa.select(sa.func.count()).where(_DEFERRED, marks.c.kind == kind)) or 0


def newest(db: sa.Connection, kind: Kind, limit: int, in_review: bool = False) -> list[int]:
    query = sa.select(marks.c.id).where(_DEFERRED, marks.c.kind == kind)
    if in_review:
        query = query.join(documents).where(documents.c.status == "review")
    return list(db.scalars(query.order_by(marks.c.id.desc()).limit(limit)))


def remove(db: sa.Connection, ids: Collection[int]) -> None:
    db.execute(marks.update().where(marks.c.id.in_(ids)).values(deferred=False))
