"""The mail in review that is due to be routed again, and the keys by which a change finds it.

A key is the hash of something that mail and a sender can have in common. Mail that a person sent back to
review is never due: it waits for a person.
"""

import hashlib
from collections.abc import Collection, Iterable
from typing import Final

import sqlalchemy as sa

from inkroute.catalog.schema.mail import documents, waiting_keys
from inkroute.common.batching import batched

UNREAD: Final = 0
"""The key of mail whose print was not known when it was routed."""
RULES: Final = 1
"""No mail has this key. It marks a change of rules whose mail must be found by the rules' conditions."""

_KEYS_A_QUERY = 5000
_WAITING = sa.select(documents.c.id).where(documents.c.status == "review", documents.c.decided_by.is_(None))
_ITS = waiting_keys.c.document_id == sa.bindparam("document")
_KEYS, _FORGET = sa.select(waiting_keys.c.key).where(_ITS), waiting_keys.delete().where(_ITS)


def hashed(values: Iterable[str] = (), senders: Iterable[str] = ()) -> set[int]:
    """The keys of printed values, and of senders by their names."""
    texts = (*values, *(f"\0{name}" for name in senders))
    digests = (hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest() for text in texts)
    return {int.from_bytes(digest, signed=True) for digest in digests}


def department_keys(*names: str) -> set[int]:
    """No mail has these keys. They mark a change whose mail is found by `mentioning`."""
    return hashed(f"\0\0{name}" for name in names)


def set_keys(db: sa.Connection, document: str, keys: set[int]) -> None:
    """Give a locked document these keys and no others."""
    old = set(db.scalars(_KEYS, {"document": document}))
    if gone := old - keys:
        db.execute(_FORGET.where(waiting_keys.c.key.in_(gone)), {"document": document})
    if new := keys - old:
        db.execute(waiting_keys.insert(), [{"document_id": document, "key": key} for key in new])


def forget_keys(db: sa.Connection, document: str) -> None:
    db.execute(_FORGET, {"document": document})


def with_keys(db: sa.Connection, keys: Collection[int] | None) -> list[str]:
    """The waiting mail that has one of these keys, or with None all of it."""
    if keys is None:
        return sorted(db.scalars(_WAITING))
    found = set[str]()
    for batch in batched(keys, _KEYS_A_QUERY):
        wanted = waiting_keys.c.key.in_(batch)
        found.update(db.scalars(sa.select(waiting_keys.c.document_id).where(wanted).distinct()))
    return sorted(found)


def mentioning(db: sa.Connection, departments: Collection[str]) -> list[str]:
    """The waiting mail whose route speaks of these, or is held for a unit, which one may be named after."""
    rows = db.execute(_WAITING.add_columns(documents.c.suggested, documents.c.because, documents.c.holds))
    return [
        id_
        for id_, suggested, because, holds in rows
        if suggested in departments
        or any(name in reason for name in departments for reason in because)
        or any(hold["reason"] == "unit" for hold in holds or ())
    ]


def make_due(db: sa.Connection, ids: Collection[str]) -> None:
    """They are locked in the order of their ids, as everywhere."""
    locked = _WAITING.where(documents.c.id.in_(ids)).order_by(documents.c.id).with_for_update()
    db.execute(
        documents.update().where(documents.c.id.in_(db.scalars(locked).all())).values(reroute_due=True)
    )


def set_due(db: sa.Connection, id_: str, due: bool) -> None:
    db.execute(documents.update().where(documents.c.id == id_).values(reroute_due=due))


def due(db: sa.Connection, limit: int) -> list[str]:
    """The mail that a change has made due."""
    return list(db.scalars(_WAITING.where(documents.c.reroute_due == sa.true()).limit(limit)))
