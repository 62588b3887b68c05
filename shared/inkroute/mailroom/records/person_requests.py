"""Answering a person's request: exporting or erasing what a search for their name has found."""

import json
import zipfile
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from inkroute.catalog.directory import changes, recipients, references, senders
from inkroute.catalog.mail import documents
from inkroute.catalog.records import audit, legal_holds, mentions
from inkroute.errors import ConflictError, NotFoundError
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom.archive import erasing, images, unlearning
from inkroute.mailroom.directory import sender_edits
from inkroute.mailroom.records.person_search import Item, search
from inkroute.mailroom.services import Services
from inkroute.pages.suffixes import suffix_of
from inkroute.text.matching.personal_name import PersonalName


@dataclass(frozen=True)
class Erased:
    """The keys of the items that were `erased`, and of those that a legal hold has `kept`."""

    erased: tuple[str, ...]
    kept: tuple[str, ...]
    remains: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {name: list(value) for name, value in vars(self).items()}


def export(
    services: Services, name: str, to: IO[bytes], actor: str, keys: Collection[str] | None = None
) -> int:
    """Write a ZIP of the items with these `keys`, or of all: `index.json`, and each document's original."""
    found = search(services, PersonalName(name))
    items, index = _chosen(found.items, keys), []
    with services.catalog.writing() as db:
        audit.record(db, actor, "records.export", "records", count=len(items))
        for item in items:
            if item.kind == "document":
                audit.record(db, actor, "document.open", item.id)
    with zipfile.ZipFile(to, "w") as archive:
        for item in items:
            file = None
            if item.kind == "document":
                with suppress(NotFoundError):
                    original = images.original(services, item.id)
                    archive.writestr(file := f"documents/{item.id}.{suffix_of(original)}", original)
            index.append(item.to_json() | {"record": item.record, "file": file})
        listed = {"name": name, "items": index, "limits": found.limits}
        archive.writestr("index.json", json.dumps(listed, indent=1), zipfile.ZIP_DEFLATED)
    return len(items)


def erase(services: Services, name: str, keys: Collection[str], actor: str) -> Erased:
    """Erase the items with these `keys`, so that nothing goes that the person at work has not seen.

    Each goes by itself, so an erasure that was cut short is finished by searching and erasing again.
    """
    person = PersonalName(name)
    found = search(services, person)
    erased, kept, remains = [], [], list[str]()
    for item in _chosen(found.items, keys):
        if item.held:
            kept.append(item.key)
            continue
        try:
            with suppress(NotFoundError):
                remains += _erase(services, person, item, actor)
        except ConflictError:  # it has been held since the search
            kept.append(item.key)
        else:
            erased.append(item.key)
    with services.catalog.writing() as db:
        for logged in changes.named_senders(db):
            if person.excerpt(logged) and not senders.named(db, [logged]):
                changes.erase_name(db, logged)
        audit.record(db, actor, "records.erase", "records", count=len(erased), kept=len(kept))
    services.catalog.scrub()
    return Erased(tuple(erased), tuple(kept), tuple(dict.fromkeys([*remains, *found.limits])))


def _chosen(items: Collection[Item], keys: Collection[str] | None) -> list[Item]:
    wanted = None if keys is None else set(keys)
    return [item for item in items if wanted is None or item.key in wanted]


def _erase(services: Services, person: PersonalName, item: Item, actor: str) -> tuple[str, ...]:
    """Gives what remains of it."""
    if item.kind == "document":
        return erasing.delete(services, item.id, actor).remains
    if item.kind == "sender":
        sender_edits.remove(services, int(item.id), actor)
        return ()
    with services.catalog.writing() as db:
        if item.kind == "sorted mail":
            unlearning.forget_examples(db, [item.id])
        elif item.kind == "evidence":
            senders.erase_clue(db, int(item.id), actor)
        elif item.kind == "recipient":
            recipients.remove(db, int(item.id), actor)
        elif item.kind == "reference":
            references.edit(db, gone=[Entry.of(item.record["reference"], item.record["department"])])
        else:
            if documents.find(db, item.id, lock=True):
                legal_holds.check_documents(db, [item.id])
            mentions.rewrite(db, item.id, lambda value: person.replaced(value, audit.ERASED))
    return ()
