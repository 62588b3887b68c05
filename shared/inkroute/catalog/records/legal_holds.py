"""Legal holds: documents and senders whose mail nothing may delete."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Final, Literal

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.queries import is_serial
from inkroute.catalog.records import audit
from inkroute.catalog.schema.directory import senders
from inkroute.catalog.schema.mail import documents, marks
from inkroute.catalog.schema.records import legal_holds
from inkroute.errors import ConflictError, NotFoundError

_hold, _mail, _held = legal_holds.c, documents.c, documents.alias("held")
_HELD_SENDER = (
    sa.select(senders.c.name).where(senders.c.id == _hold.sender_id).correlate(legal_holds).scalar_subquery()
)
_COVERS = sa.or_(
    _hold.document_id == _mail.id,
    _hold.document_id == _mail.file_id,
    _mail.sender == _HELD_SENDER,
    sa.exists()
    .where(marks.c.document_id == _mail.id, marks.c.match_name == _HELD_SENDER)
    .correlate(documents, legal_holds),
)
IS_HELD: Final = sa.exists().select_from(legal_holds).where(_COVERS).correlate(documents)
"""For a query on `documents`: it, its stack, its sender or the owner of one of its marks is held."""
_LISTED = (
    sa.select(_hold.id, _hold.document_id, _held.c.source, senders.c.name)
    .add_columns(_hold.reason, _hold.created_by, _hold.created_at)
    .select_from(legal_holds.outerjoin(_held).outerjoin(senders))
    .order_by(_hold.id)
)


@dataclass(frozen=True)
class LegalHold:
    """On a `document`, whose file name is `source`, or on a `sender`."""

    id: int
    document: str | None
    source: str | None
    sender: str | None
    reason: str
    created_by: str
    created_at: float

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"created_at": iso(self.created_at)}


def add(db: sa.Connection, reason: str, actor: str, **subject: str | int) -> LegalHold:
    """`subject` is a `document_id` or a `sender_id`. Each matter has a hold of its own."""
    new = legal_holds.insert().values(reason=reason, created_by=actor, created_at=NOW, **subject)
    hold = _get(db, db.execute(new.returning(_hold.id)).scalar_one())
    _record(db, actor, "hold", hold)
    return hold


def release(db: sa.Connection, id_: int, actor: str) -> LegalHold:
    hold = _get(db, id_)
    db.execute(legal_holds.delete().where(_hold.id == id_))
    _record(db, actor, "release", hold)
    return hold


def listing(db: sa.Connection) -> list[LegalHold]:
    return [LegalHold(*row) for row in db.execute(_LISTED)]


def covering(db: sa.Connection, ids: Collection[str]) -> list[LegalHold]:
    """The holds that keep any of these documents."""
    theirs = sa.select(_hold.id).select_from(documents.join(legal_holds, _COVERS)).where(_mail.id.in_(ids))
    found = db.scalars(theirs).all()
    return [LegalHold(*row) for row in db.execute(_LISTED.where(_hold.id.in_(found)))] if found else []


def on_sender(db: sa.Connection, name: str) -> list[LegalHold]:
    return [LegalHold(*row) for row in db.execute(_LISTED.where(senders.c.name == name))]


def check_documents(db: sa.Connection, ids: Collection[str]) -> None:
    _refuse("This mail", [hold.id for hold in covering(db, ids)])


def check_sender(db: sa.Connection, id_: int) -> None:
    _refuse("This sender", db.scalars(sa.select(_hold.id).where(_hold.sender_id == id_)).all())


def move(
    db: sa.Connection, column: Literal["document_id", "sender_id"], old: str | int, new: str | int
) -> None:
    db.execute(legal_holds.update().where(_hold[column] == old).values({column: new}))


def _refuse(what: str, holds: Collection[int]) -> None:
    if holds:
        numbers = " and ".join(map(str, holds))
        raise ConflictError(
            "legal_hold", f"{what} is under legal hold {numbers}. That must be released first."
        )


def _get(db: sa.Connection, id_: int) -> LegalHold:
    if is_serial(id_) and (row := db.execute(_LISTED.where(_hold.id == id_)).first()):
        return LegalHold(*row)
    raise NotFoundError("not_found", "There is no such legal hold. `inkroute records holds` lists them.")


def _record(db: sa.Connection, actor: str, deed: str, hold: LegalHold) -> None:
    """Without the reason, which may name people."""
    family = "document" if hold.document else "sender"
    audit.record(db, actor, f"{family}.{deed}", str(hold.document or hold.sender), hold=hold.id)
