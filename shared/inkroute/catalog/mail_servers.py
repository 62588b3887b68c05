"""What is remembered of mail servers: which messages are still to be taken, and the newest refresh tokens."""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.queries import for_each, insert_new
from inkroute.catalog.schema.access import mailboxes, refresh_tokens, waiting_messages


class Place(NamedTuple):
    """How far a mailbox has been seen. A UID holds only with its UIDVALIDITY (RFC 3501, 2.3.1.1)."""

    address: str
    validity: int
    next_uid: int


def place(db: sa.Connection, address: str) -> Place | None:
    row = db.execute(sa.select(mailboxes).where(mailboxes.c.address == address)).first()
    return Place(*row) if row else None


def waiting(db: sa.Connection, address: str) -> list[int]:
    own = waiting_messages.c.address == address
    return list(db.scalars(sa.select(waiting_messages.c.uid).where(own).order_by("uid")))


def advance(db: sa.Connection, before: Place | None, after: Place, arrived: Collection[int]) -> None:
    """Note the messages that `arrived` between two places, unless another process has done so."""
    insert_new(db, mailboxes, **after._replace(next_uid=0)._asdict())
    own = mailboxes.c.address == after.address
    found = Place(*db.execute(sa.select(mailboxes).where(own).with_for_update()).one())
    overtaken = found.validity == after.validity and found.next_uid > after.next_uid
    if found.next_uid and (found != before or overtaken):
        return
    if found.validity != after.validity:
        db.execute(waiting_messages.delete().where(waiting_messages.c.address == after.address))
    db.execute(mailboxes.update().where(own).values(after._asdict()))
    for_each(db, waiting_messages.insert(), ({"address": after.address, "uid": uid} for uid in arrived))


def strike_off(db: sa.Connection, at: Place, uids: Collection[int]) -> None:
    """These messages have been taken, or have left the mailbox."""
    same = sa.select(mailboxes.c.address).filter_by(address=at.address, validity=at.validity)
    own = waiting_messages.c.address.in_(same), waiting_messages.c.uid.in_(uids)
    db.execute(waiting_messages.delete().where(*own))


def refresh_token(db: sa.Connection, name: str) -> str | None:
    return db.scalar(sa.select(refresh_tokens.c.sealed).where(refresh_tokens.c.name == name))


def keep_refresh_token(db: sa.Connection, name: str, sealed: str) -> None:
    if not insert_new(db, refresh_tokens, name=name, sealed=sealed):
        db.execute(refresh_tokens.update().where(refresh_tokens.c.name == name).values(sealed=sealed))
