"""Listed recipients: the people and units whose mail goes to a department, whoever sent it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.directory import changes, departments
from inkroute.catalog.mail import waiting
from inkroute.catalog.queries import for_each, is_serial
from inkroute.catalog.records import audit
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import recipients
from inkroute.errors import NotFoundError
from inkroute.facts.recipients import family_key
from inkroute.routing.recipients import Listed
from inkroute.text.folding import fold

_MOST_LOGGED = 10_000
"""Every process reads the log, so a change to more names is logged as one that concerns all mail."""
_COUNTER = counters.c.name == "recipients"
_REVISION = sa.select(counters.c.value).where(_COUNTER)


@dataclass(frozen=True)
class Recipient:
    """Spellings of a name have the same `key`, and so have two people of one name."""

    id: int
    name: str
    key: str
    department: str
    created_by: str
    created_at: float

    @property
    def revision(self) -> int:
        return revisions.of(self.name, self.department)

    def to_json(self) -> dict[str, Any]:
        found = {"id": self.id, "name": self.name, "department": self.department, "revision": self.revision}
        return found | {"created_by": self.created_by, "created_at": iso(self.created_at)}


def revision(db: sa.Connection) -> int:
    return db.execute(_REVISION).scalar_one()


def raise_revision(db: sa.Connection) -> None:
    db.execute(counters.update().where(_COUNTER).values(value=counters.c.value + 1))


def in_force(db: sa.Connection) -> list[Listed]:
    return [Listed(*row) for row in db.execute(sa.select(*(recipients.c[name] for name in Listed._fields)))]


def listing(
    db: sa.Connection,
    after: int | None = None,
    limit: int | None = None,
    text: str | None = None,
    among: Collection[str] | None = None,
) -> list[Recipient]:
    """Oldest first. `text` is a part of the name, and `among` are their departments."""
    query = sa.select(recipients).where(recipients.c.id > (after or 0), _among(among))
    if text:
        # The key is folded, as SQLite does not fold more than ASCII.
        parts = (recipients.c.name, text), (recipients.c.key, fold(text))
        query = query.where(sa.or_(*(column.icontains(part, autoescape=True) for column, part in parts)))
    return [Recipient(*row) for row in db.execute(query.order_by(recipients.c.id).limit(limit))]


def count(db: sa.Connection, among: Collection[str] | None = None) -> int:
    return db.scalar(sa.select(sa.func.count()).select_from(recipients).where(_among(among))) or 0


def with_key(db: sa.Connection, key: str) -> list[Recipient]:
    query = sa.select(recipients).where(recipients.c.key == key).order_by(recipients.c.id)
    return [Recipient(*row) for row in db.execute(query)]


def put(db: sa.Connection, new: Listed, was: Recipient | None, actor: str) -> Recipient:
    """Add a recipient, or give the one who `was` there another department."""
    _changed(db, [new.key])
    new = new._replace(department=departments.admit(db, new.department, actor))
    change: sa.Update | sa.Insert = (
        recipients.update().where(recipients.c.id == was.id).values(department=new.department)
        if was
        else _insert(actor).values(new._asdict())
    )
    stored = Recipient(**db.execute(change.returning(*recipients.c)).one()._mapping)
    audit.record(db, actor, "recipient.set", f"recipient {stored.id}", department=new.department)
    return stored


def change_many(
    db: sa.Connection,
    added: Sequence[Listed],
    moved: Mapping[Recipient, str],
    gone: Sequence[Recipient],
    actor: str,
) -> None:
    """`moved` gives each one's new department."""
    its = recipients.c.id == sa.bindparam("recipient")
    for_each(db, _insert(actor), (each._asdict() for each in added))
    moves = ({"recipient": each.id, "department": to} for each, to in moved.items())
    for_each(db, recipients.update().where(its), moves)
    for_each(db, recipients.delete().where(its), ({"recipient": each.id} for each in gone))
    if keys := {each.key for each in added} | {each.key for each in (*moved, *gone)}:
        _changed(db, keys)


def locked(db: sa.Connection, id_: int, seen: int | None = None) -> Recipient:
    """`seen` is the revision that a person saw."""
    changes.lock(db)
    row = db.execute(sa.select(recipients).where(recipients.c.id == id_)).first() if is_serial(id_) else None
    if row is None:
        raise no_such_recipient()
    revisions.check(seen, Recipient(*row).revision, "The recipient")
    return Recipient(*row)


def remove(db: sa.Connection, id_: int, actor: str, seen: int | None = None) -> Recipient:
    was = locked(db, id_, seen)
    db.execute(recipients.delete().where(recipients.c.id == id_))
    _changed(db, [was.key])
    audit.record(db, actor, "recipient.remove", f"recipient {id_}", department=was.department)
    return was


def no_such_recipient() -> NotFoundError:
    return NotFoundError("not_found", "There is no such recipient. `inkroute recipients list` shows them.")


def waiting_keys(keys: Iterable[str]) -> set[int]:
    """What ties the mail in review to the recipients that it is addressed to."""
    return waiting.hashed(f"recipient:{each}" for key in keys for each in (key, family_key(key)))


def _among(names: Collection[str] | None) -> sa.ColumnElement[bool]:
    return sa.true() if names is None else recipients.c.department.in_(names)


def _insert(actor: str) -> sa.Insert:
    return recipients.insert().values(created_by=actor, created_at=NOW)


def _changed(db: sa.Connection, keys: Collection[str]) -> None:
    changes.note(db, keys=None if len(keys) > _MOST_LOGGED else {*waiting_keys(keys), waiting.UNREAD})
    raise_revision(db)
