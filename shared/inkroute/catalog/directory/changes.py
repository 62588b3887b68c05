"""The log of changes to what mail is routed by, the rules included.

Each process follows it to keep its senders and galleries current, and rerouting follows it to find the mail
in review that a change can affect.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.mail.waiting import hashed
from inkroute.catalog.queries import for_each
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import changes

_LATEST = sa.select(sa.func.coalesce(sa.func.max(changes.c.revision), 0))
_LOG = sa.select(changes.c.revision, changes.c.sender, changes.c["keys"]).order_by(changes.c.revision)
_SINCE = _LOG.where(changes.c.revision > sa.bindparam("after")).limit(sa.bindparam("limit"))
_LOCKED_ROW = sa.select(counters.c.value).where(counters.c.name == "gallery")
_LOCK, _HOLD = _LOCKED_ROW.with_for_update(), _LOCKED_ROW.with_for_update(read=True)


class Change(NamedTuple):
    """A change to one `sender`, or one that concerns the mail with these `keys`, or else all mail."""

    revision: int
    sender: str | None
    keys: list[int] | None


def lock(db: sa.Connection) -> None:
    """Let one transaction at a time make changes. Lock documents before this."""
    db.execute(_LOCK)


def hold(db: sa.Connection) -> None:
    """Delay any change until this transaction ends."""
    db.execute(_HOLD)


def note(db: sa.Connection, sender: str | None = None, keys: Collection[int] | None = None) -> None:
    """Log a `Change`, in the transaction that makes it."""
    lock(db)
    row = {"revision": revision(db) + 1, "sender": sender, "keys": None if keys is None else sorted(keys)}
    db.execute(changes.insert(), row | {"pending": True})


def note_senders(db: sa.Connection, names: Collection[str]) -> None:
    """The same for many senders at once."""
    lock(db)
    rows = [{"revision": number, "sender": name} for number, name in enumerate(names, revision(db) + 1)]
    for_each(db, changes.insert().values(pending=True), rows)


def erase_name(db: sa.Connection, sender: str) -> None:
    """Replace the name of a sender who is gone by its key. Call it after the last `note` of them."""
    keys = sorted(hashed(senders=[sender]))
    db.execute(changes.update().where(changes.c.sender == sender).values(sender=None, keys=keys))


def named_senders(db: sa.Connection) -> list[str]:
    return list(db.scalars(sa.select(changes.c.sender).where(changes.c.sender.is_not(None)).distinct()))


def senders_in(log: Collection[Change], loaded: Iterable[str]) -> set[str]:
    """The senders that have changed. Of those who are gone, only the `loaded` ones can be named."""
    keys = {key for change in log for key in change.keys or ()}
    gone = {name for name in (loaded if keys else ()) if hashed(senders=[name]) <= keys}
    return gone | {change.sender for change in log if change.sender is not None}


def revision(db: sa.Connection) -> int:
    return db.execute(_LATEST).scalar_one()


def since(db: sa.Connection, after: int, limit: int) -> list[Change]:
    return [Change(*row) for row in db.execute(_SINCE, {"after": after, "limit": limit})]


def pending(db: sa.Connection, limit: int) -> list[Change]:
    """The changes whose mail has not been looked for yet."""
    return [Change(*row) for row in db.execute(_LOG.where(changes.c.pending == sa.true()).limit(limit))]


def settle(db: sa.Connection, revisions: Collection[int]) -> None:
    db.execute(changes.update().where(changes.c.revision.in_(revisions)).values(pending=False))
