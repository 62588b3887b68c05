"""Who submitted, read, decided or deleted mail, and who changed what it is routed by."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.queries import as_dict, distinct_values, select_fields
from inkroute.catalog.schema.access import api_keys
from inkroute.catalog.schema.mail import documents
from inkroute.catalog.schema.records import audit

ERASED = "(erased)"
_ONE_VISIT_SECONDS = 900.0
_NAMED_BY_SUBJECT, _NAMED_IN_DETAIL = ("sender.", "evidence."), ("gallery.", "document.")
_ADD = audit.insert().values(at=NOW)


@dataclass(frozen=True)
class Entry:
    id: int
    at: float
    actor: str
    action: str
    subject: str
    detail: dict[str, Any]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"at": iso(self.at)}


_ENTRIES = select_fields(audit, Entry)


def record(db: sa.Connection, actor: str, action: str, subject: str, **detail: object) -> None:
    """Call it in the transaction of the change. Entries outlive the mail, so none quotes from it.

    Only the subject of an entry on a sender or on evidence may name a sender, and the `name`, `was` or
    `sender` of one on those, the gallery or a document. There `erase_sender` finds it.
    """
    named = detail.get("name") or detail.get("sender") if action.startswith(_NAMED_IN_DETAIL) else None
    sender = subject if action.startswith(_NAMED_BY_SUBJECT) else named
    entry = {"actor": actor, "action": action, "subject": subject, "detail": detail}
    db.execute(_ADD, entry | {"sender": sender and str(sender).casefold()})


def unrecorded_views(db: sa.Connection, actor: str, ids: Collection[str], what: str) -> list[str]:
    """Those of the documents of which the actor's last few minutes have no such view."""
    recent = (audit.c.subject.in_(ids), audit.c.at > NOW - _ONE_VISIT_SECONDS)
    seen = {
        entry.subject
        for entry in db.execute(_ENTRIES.where(*recent))
        if (entry.actor, entry.action, entry.detail) == (actor, "document.view", {"what": what})
    }
    return [id_ for id_ in dict.fromkeys(ids) if id_ not in seen]


def follow_sender(db: sa.Connection, old: str, new: str) -> None:
    db.execute(audit.update().where(audit.c.sender == old.casefold()).values(sender=new.casefold()))


def erase_sender(db: sa.Connection, name: str) -> None:
    """Take a sender's name, and those that they had before, out of their entries."""
    _erase_names(db, _ENTRIES.where(audit.c.sender == name.casefold()))


def erase_named_senders(db: sa.Connection, document: str) -> None:
    """Take out the names that people gave as a document's sender."""
    _erase_names(db, _ENTRIES.where(audit.c.subject == document), only="document.sender")


def listing(
    db: sa.Connection,
    subject: str | None = None,
    after: int | None = None,
    limit: int = 50,
    *,
    actor: str | None = None,
    action: str | None = None,
    document: str | None = None,
    since: float | None = None,
    until: float | None = None,
) -> list[Entry]:
    """Newest first, and whatever the capitals. `after` is the last id of the page before.

    The `action` "route" is every "route.*". A `document` that was cut from a stack has the stack's too.
    """
    column = audit.c
    query = _ENTRIES.order_by(column.id.desc()).limit(limit)
    if subject is not None:
        query = query.where(
            column.subject.in_((subject, subject.lower())) | (column.sender == subject.casefold())
        )
    if document:
        query = query.where(column.subject.in_(_with_its_stack(db, document.strip().lower())))
    if actor:
        wanted = actor.strip().casefold()
        query = query.where(column.actor.in_([each for each in actors(db) if each.casefold() == wanted]))
    if action := (action or "").lower():
        family = column.action.startswith(f"{action}.", autoescape=True)
        query = query.where(column.action == action if "." in action else family)
    if since is not None:
        query = query.where(column.at >= since)
    if until is not None:
        query = query.where(column.at < until)
    if after is not None:
        query = query.where(column.id < after)
    return [Entry(*row) for row in db.execute(query)]


def actors(db: sa.Connection) -> list[str]:
    return list(distinct_values(db, audit.c.actor))


def subject_names(db: sa.Connection, entries: Collection[Entry]) -> dict[int, str | None]:
    """What people call each entry's subject, by the entry's id. A deleted document has no name."""
    subjects = {entry.subject for entry in entries}
    stored: dict[str, str] = {}
    for id_, name in ((documents.c.id, documents.c.source), (api_keys.c.id, api_keys.c.name)):
        stored |= as_dict(db, sa.select(id_, name).where(id_.in_(subjects)))

    def name_of(entry: Entry) -> str | None:
        family = entry.action.partition(".")[0]
        if family == "gallery":
            return entry.detail.get("name")
        return stored.get(entry.subject, None if family in ("document", "route") else entry.subject)

    return {entry.id: name_of(entry) for entry in entries}


def deletions(db: sa.Connection, subjects: Collection[str]) -> dict[str, Entry]:
    """The entries in which these documents were deleted. They give the department and time of receipt."""
    rows = db.execute(_ENTRIES.where(audit.c.subject.in_(subjects)))
    return {row.subject: Entry(*row) for row in rows if row.action == "document.delete"}


def _with_its_stack(db: sa.Connection, id_: str) -> list[str]:
    stack = db.scalar(sa.select(documents.c.file_id).where(documents.c.id == id_))
    if deleted := deletions(db, [id_]).get(id_):
        stack = deleted.detail.get("file")
    return [id_, stack] if stack else [id_]


def _erase_names(db: sa.Connection, entries: sa.Executable, only: str = "") -> None:
    for entry in db.execute(entries).all():
        if entry.action.startswith(only):
            names = {key: ERASED for key in ("name", "was", "sender") if entry.detail.get(key)}
            subject = ERASED if entry.action.startswith(_NAMED_BY_SUBJECT) else entry.subject
            erased = {"subject": subject, "detail": entry.detail | names, "sender": None}
            db.execute(audit.update().where(audit.c.id == entry.id), erased)
