"""Placing and releasing legal holds."""

import sqlalchemy as sa

from inkroute.catalog.directory import changes, senders
from inkroute.catalog.mail import documents, parts
from inkroute.catalog.records import legal_holds
from inkroute.catalog.records.legal_holds import LegalHold
from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.mailroom.services import Services

_LONGEST_REASON = 500


def holds(services: Services, document: str | None = None) -> list[LegalHold]:
    """All of them, or those that keep a document or any of its parts."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        if document is None:
            return legal_holds.listing(db)
        return legal_holds.covering(db, [document, *(part.id for part in parts.documents_of(db, document))])


def hold(
    services: Services, reason: str, actor: str, *, document: str | None = None, sender: str | None = None
) -> LegalHold:
    """Keep a document, or all past and future mail of a sender, from retention and from deletion."""
    reason = " ".join(storable(reason).split())
    if not 0 < len(reason) <= _LONGEST_REASON:
        raise InputError(
            "bad_hold", f"A hold needs a reason, such as the matter, of at most {_LONGEST_REASON} characters."
        )
    with services.catalog.writing() as db:
        return legal_holds.add(db, reason, actor, **_locked_subject(db, document, sender))


def release(services: Services, id_: int, actor: str) -> LegalHold:
    with services.catalog.writing() as db:
        return legal_holds.release(db, id_, actor)


def _locked_subject(db: sa.Connection, document: str | None, sender: str | None) -> dict[str, str | int]:
    if document and not sender:
        return {"document_id": documents.get(db, document.strip().lower(), lock=True).id}
    if sender and not document:
        changes.lock(db)
        return {"sender_id": senders.get(db, sender.strip()).id}
    raise InputError("bad_hold", "A hold is on one document or on one sender. Name one of the two.")
