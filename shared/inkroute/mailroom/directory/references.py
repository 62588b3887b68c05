"""Keeping the list of references, entry by entry."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.directory import departments, references
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.strings import printable
from inkroute.errors import InputError, NotFoundError
from inkroute.facts.reference_keys import Entry, reference_key, shape_of
from inkroute.facts.references import KINDS, LONGEST, SHORTEST
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW

_LONGEST_WRITTEN, _LONGEST_DETAILS = 100, 8000
_as_json = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode


def checked_entry(reference: str, to: str, details: Mapping[str, str], kind: str | None = None) -> Entry:
    entry = Entry.of(" ".join(reference.split()), to, _as_json(details) if details else "{}", kind)
    if not entry.key:
        raise InputError(
            "bad_reference", "It has no reference. Give its letters and digits as they are printed."
        )
    if len(entry.key) > LONGEST or len(reference) > _LONGEST_WRITTEN or printable(entry[2]) != entry[2]:
        raise InputError("bad_reference", f"That is no reference. Use up to {LONGEST} letters and digits.")
    if len(entry.details) > _LONGEST_DETAILS:
        raise InputError(
            "bad_reference", f"Its other columns hold over {_LONGEST_DETAILS} characters. Leave some out."
        )
    if kind not in (None, *KINDS):
        raise InputError("bad_reference", f"That is no kind of reference. Use {', '.join(KINDS)}.")
    return entry


def why_unfindable(entry: Entry) -> str | None:
    if len(entry.key) < SHORTEST or entry.key.isalpha():
        return (
            f"Mail is only searched for references of {SHORTEST} or more characters, with a digit among them."
        )
    return None


def to_json(entry: Entry) -> dict[str, Any]:
    found = {
        "reference": entry.reference,
        "department": entry.department,
        "details": json.loads(entry.details),
    }
    return found | {"kind": entry.kind, "revision": revisions.of(*entry)}


def listing(
    services: Services, start: str = "", after: str | None = None, limit: int = 50, scope: Scope = ALL_MAIL
) -> list[Entry]:
    """Those that begin with `start`, however it is written, and follow the reference `after`."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return references.listing(
            db,
            Entry.of(after, "")[:2] if after else None,
            limit,
            shape_of(reference_key(start)),
            _seen(scope),
        )


def everything(services: Services, start: str = "") -> Iterator[Entry]:
    batch: Sequence[Entry] = ()
    while batch := listing(services, start, batch[-1].reference if batch else None, references.BATCH):
        yield from batch


def count(services: Services, scope: Scope = ALL_MAIL) -> int:
    with services.catalog.reading() as db:
        return references.count(db, _seen(scope))


def get(services: Services, reference: str, scope: Scope = ALL_MAIL) -> Entry:
    """In any spelling. Another department's is refused as a missing one is."""
    with services.catalog.reading() as db:
        entry = _find(db, reference)
    if entry is None or not scope.includes(entry.department):
        raise _no_such_reference()
    return entry


def put(services: Services, entry: Entry, actor: str, revision: int | None = None) -> Entry:
    """Add a `checked_entry`, or replace the one that is the same reference."""
    if why := why_unfindable(entry):
        raise InputError("bad_reference", f"{why} Give the whole of it.")
    with services.catalog.writing() as db:
        entry = entry._replace(department=departments.admit(db, entry.department, actor))
        if entry.department == REVIEW:
            raise InputError(
                "bad_department", "A reference needs a department. To hold its mail, write a rule."
            )
        references.lock(db)
        was = _find(db, entry.reference)
        revisions.check(revision, revisions.of(*was or ()), "The reference")
        if was != entry:
            references.edit(db, [entry])
            audit.record(db, actor, "reference.set", _subject(entry), department=entry.department)
    return entry


def remove(services: Services, reference: str, actor: str, revision: int | None = None) -> Entry:
    with services.catalog.writing() as db:
        references.lock(db)
        if (entry := _find(db, reference)) is None:
            raise _no_such_reference()
        revisions.check(revision, revisions.of(*entry), "The reference")
        references.edit(db, gone=[entry])
        audit.record(db, actor, "reference.remove", _subject(entry), department=entry.department)
    return entry


def _find(db: sa.Connection, reference: str) -> Entry | None:
    key = reference_key(reference)
    return next((each for each in references.with_shapes(db, [shape_of(key)]) if each.key == key), None)


def _seen(scope: Scope) -> Collection[str] | None:
    return scope.departments if scope.confined else None


def _subject(entry: Entry) -> str:
    return f"reference {entry.reference}"


def _no_such_reference() -> NotFoundError:
    return NotFoundError("not_found", "There is no such reference. `inkroute references list` shows them.")
