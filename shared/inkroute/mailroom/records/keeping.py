"""Setting how long a department's mail is kept, and placing legal holds."""

from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.directory import changes, departments, senders
from inkroute.catalog.mail import documents, parts
from inkroute.catalog.records import audit, legal_holds, retention
from inkroute.catalog.records.legal_holds import LegalHold
from inkroute.common.strings import storable
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.services import Services

Days = int | Literal["forever", "default"]
_MOST_DAYS = 36_500
_LONGEST_REASON = 500


@dataclass(frozen=True)
class Retention:
    """`setting` is the department's own, and `days` what follows from it. None is for ever."""

    department: str
    setting: Days
    days: float | None

    @property
    def revision(self) -> int:
        return revisions.of(self.department, self.setting)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"revision": self.revision}


def retention_times(services: Services) -> list[Retention]:
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return [_retention(services, name, own) for name, own in retention.own_days(db).items()]


def checked_days(days: object) -> Days:
    if days in ("forever", "default") or (type(days) is int and 1 <= days <= _MOST_DAYS):
        return days
    raise InputError("bad_retention", f"Give whole days from 1 to {_MOST_DAYS}, `forever` or `default`.")


def set_retention(
    services: Services,
    department: str,
    days: Days,
    actor: str,
    delete_now: bool = False,
    revision: int | None = None,
) -> Retention:
    """A time that stored mail is already past is refused, unless that mail is to be deleted now."""
    days = checked_days(days)
    own = days if isinstance(days, int) else retention.FOREVER if days == "forever" else None
    with services.catalog.writing() as db:
        changes.lock(db)
        if not (found := departments.find(db, department)):
            raise NotFoundError(
                "not_found", "There is no such department. `inkroute departments list` shows them."
            )
        was = _retention(services, found.name, retention.own_days(db)[found.name])
        revisions.check(revision, was.revision, f"The retention of {found.name}")
        new = _retention(services, found.name, own)
        if new.days and not delete_now and (count := retention.count_past(db, found.name, new.days)):
            raise ConflictError(
                "would_delete",
                f"Documents of {found.name} that are older than {new.days:g} days, "
                f"and would be deleted at once: {count}. Confirm that, or choose a longer time.",
            )
        retention.set_days(db, found.name, own)
        audit.record(db, actor, "department.retention", found.name, days=days)
    return new


def holds(services: Services, document: str | None = None) -> list[LegalHold]:
    """All of them, or those that keep a document or any of its parts."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        if document is None:
            return legal_holds.listing(db)
        cut = [part.document.id for part in parts.of_file(db, document, "stored") if part.document]
        return legal_holds.covering(db, [document, *cut])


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


def _retention(services: Services, department: str, own: int | None) -> Retention:
    if own is None:
        return Retention(department, "default", services.settings.retention_days)
    return Retention(department, own or "forever", own or None)
