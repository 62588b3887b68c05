"""Listed recipients: the people and units whose mail goes to a department, whoever sent it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import audit, changes, departments, waiting
from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.schema.mail import counters
from inkroute.catalog.schema.recipients import recipients
from inkroute.errors import NotFoundError

_COUNTER = counters.c.name == "recipients"
_REVISION = sa.select(counters.c.value).where(_COUNTER)


@dataclass(frozen=True)
class Recipient:
    """Spellings of a name with the same `key` are one recipient."""

    id: int
    name: str
    key: str
    department: str
    created_by: str
    created_at: float

    def to_json(self) -> dict[str, Any]:
        found = {"id": self.id, "name": self.name, "department": self.department}
        return found | {"created_by": self.created_by, "created_at": iso(self.created_at)}


def revision(db: sa.Connection) -> int:
    return db.execute(_REVISION).scalar_one()


def by_key(db: sa.Connection) -> dict[str, str]:
    """The department of each."""
    return {
        row.key: row.department for row in db.execute(sa.select(recipients.c.key, recipients.c.department))
    }


def listing(db: sa.Connection, after: int | None = None, limit: int | None = None) -> list[Recipient]:
    """Oldest first."""
    query = sa.select(recipients).where(recipients.c.id > (after or 0)).order_by(recipients.c.id).limit(limit)
    return [Recipient(*row) for row in db.execute(query)]


def find(db: sa.Connection, key: str) -> Recipient | None:
    row = db.execute(sa.select(recipients).where(recipients.c.key == key)).first()
    return Recipient(*row) if row else None


def put(db: sa.Connection, name: str, key: str, department: str, actor: str) -> Recipient:
    """Add a recipient, or give the one with this key another department."""
    _changed(db, key)
    department = departments.admit(db, department, actor)
    if not db.execute(
        recipients.update().where(recipients.c.key == key).values(department=department)
    ).rowcount:
        row = {"name": name, "key": key, "department": department, "created_by": actor}
        db.execute(recipients.insert().values(created_at=NOW, **row))
    stored = find(db, key)
    assert stored
    audit.record(db, actor, "recipient.set", f"recipient {stored.id}", department=department)
    return stored


def remove(db: sa.Connection, id_: int, actor: str) -> Recipient:
    changes.lock(db)
    row = db.execute(sa.select(recipients).where(recipients.c.id == id_)).first() if 0 < id_ < 2**63 else None
    if row is None:
        raise no_such_recipient()
    db.execute(recipients.delete().where(recipients.c.id == id_))
    _changed(db, row.key)
    audit.record(db, actor, "recipient.remove", f"recipient {id_}", department=row.department)
    return Recipient(*row)


def no_such_recipient() -> NotFoundError:
    return NotFoundError("not_found", "There is no such recipient. `inkroute recipients list` shows them.")


def waiting_keys(keys: Iterable[str]) -> set[int]:
    """What ties the mail in review to the recipients that it is addressed to."""
    return waiting.hashed(f"recipient:{key}" for key in keys)


def _changed(db: sa.Connection, key: str) -> None:
    changes.note(db, keys={*waiting_keys([key]), waiting.UNREAD})
    db.execute(counters.update().where(_COUNTER).values(value=counters.c.value + 1))
