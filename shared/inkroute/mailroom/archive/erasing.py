"""Deleting mail, on request and by age."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.columns import iso
from inkroute.catalog.mail import documents, outbox, parts
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.records import audit, erasures, filed_copies, legal_holds, retention
from inkroute.catalog.records.filed_copies import FiledCopy
from inkroute.catalog.search import statistics
from inkroute.errors import InputError, NotFoundError, SetupError, UnavailableError
from inkroute.mailroom.archive import images, intake_copies, unlearning
from inkroute.mailroom.services import Services
from inkroute.storage import keys

_RETENTION = "retention"
_AT_ONCE = 200


@dataclass(frozen=True)
class Erasure:
    """The ids of the documents that were `deleted`, and in sentences what `remains` of them elsewhere."""

    deleted: tuple[str, ...]
    remains: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"deleted": list(self.deleted), "remains": list(self.remains)}


@dataclass
class _Files:
    """What outlives the rows: each document's objects, its pages in a stack, and filed copies."""

    stacks: dict[str, str | None] = field(default_factory=dict)
    filed: list[FiledCopy] = field(default_factory=list)


def delete(
    services: Services, id_: str, actor: str, revision: int | None = None, keep_learnt: bool = False
) -> Erasure:
    """Delete a document with all that came of it: its text, its parts, and what was learnt from it.

    Once the rows are gone the deletion stands: `sweep` erases any object that is left.
    """
    files, hashes = _Files(), unlearning.file_hashes(services, id_)
    with services.catalog.writing() as db:
        ids = parts.lock_for_deletion(db, id_)
        document = documents.get(db, id_)
        revisions.check(revision, document.revision, "The document")
        legal_holds.check_documents(db, ids)
        left = _remains(db, document)
        teachers = {*ids, document.file_id or id_}
        taught = () if keep_learnt else unlearning.forget_mail(db, teachers, hashes, actor)
        _remove_rows(db, ids, actor, files, tell=True)
        unlearning.remove_unknown_senders(db, taught, document.created_at)
    with suppress(UnavailableError):
        _erase(services, files)
    return Erasure(tuple(ids), left)


def remains(services: Services, id_: str) -> tuple[str, ...]:
    """What a deletion of this document would not reach."""
    with services.catalog.reading() as db:
        return _remains(db, documents.get(db, id_))


def expire(services: Services) -> int:
    """Delete routed mail past its retention time, and say how much. What was learnt from it stays."""
    default, files, count = services.settings.retention_days, _Files(), 0
    with services.catalog.reading() as db:
        old = retention.expired(db, default, _AT_ONCE)
    for id_ in old:
        with suppress(NotFoundError), services.catalog.writing() as db:
            ids = parts.lock_for_deletion(db, id_)
            if retention.is_past(db, id_, default):
                _remove_rows(db, ids, _RETENTION, files, tell=False)
                count += 1
    if count:
        with suppress(UnavailableError, SetupError):  # `sweep` tries again, and reports it
            _erase(services, files)
    return count


def sweep(services: Services) -> int:
    """Erase the objects of deleted mail and of uploads that were cut short, and count those."""
    with services.catalog.reading() as db:
        due = erasures.due(db, _AT_ONCE)
    # Even with none: a reader may have kept an earlier deletion from emptying the log.
    _erase(services, _Files(due))
    return len(due)


def _remove_rows(db: sa.Connection, ids: list[str], actor: str, files: _Files, tell: bool) -> None:
    """`ids` are locked: one document, or a stack and all its parts. With `tell`, their receivers are told.

    What is to be erased once the transaction has ended is added to `files`.
    """
    gone = [documents.get(db, each) for each in ids]
    stack = None if gone[0].file_id in ids else gone[0].file_id
    # The intake's copy of a stack holds this part too.
    files.filed += filed_copies.condemn(db, [*ids, stack] if stack else ids)
    for each in gone:
        statistics.keep_count(db, each.id)
        news = {"id": each.id, "revision": each.revision + 1, "by": actor}
        outbox.remove(db, each.id, news if tell else None)
        documents.remove(db, each.id)
        erasures.add(db, each.id, at_once=True, stack=stack)
        audit.erase_named_senders(db, each.id)
        kept = {"received_at": iso(each.created_at), "submitted_by": each.submitted_by, "file": each.file_id}
        audit.record(db, actor, "document.delete", each.id, department=each.route and each.route.to, **kept)
    if stack:
        parts.erase_deleted(db, stack)
    files.stacks |= dict.fromkeys(ids, stack)


def _erase(services: Services, files: _Files) -> None:
    services.catalog.scrub()
    if root := services.settings.intake_folder:
        with suppress(OSError):  # the intake does it then, and reports what keeps it from that
            intake_copies.erase(root, files.filed)
    by_stack, refusal = defaultdict(list), None
    for id_, stack in files.stacks.items():
        try:
            services.store.erase(keys.prefix(id_))
            by_stack[stack].append(id_)
        except SetupError as error:  # an object lock, which must hold up no other erasure
            refusal = error
    for stack, ids in by_stack.items():
        try:
            if stack:
                _blank_deleted_pages(services, stack)
        except SetupError as error:
            refusal = error
            continue
        with services.catalog.writing(durable=False) as db:
            for id_ in ids:
                erasures.carried_out(db, id_)
    if refusal:
        raise refusal


def _blank_deleted_pages(services: Services, id_: str) -> None:
    """Replace a stack's file by a PDF in which they are blank. Its other objects can all be made again.

    Two deletions may do this at once, so each goes on until its file lacks all that is deleted.
    """
    from inkroute.pages.extract import with_blank_pages

    blanked: set[int] | None = None
    while True:
        with services.catalog.writing(durable=False) as db:
            if stack := documents.find(db, id_, lock=True):
                parts.erase_deleted(db, id_)
            deleted = parts.deleted_pages(db, id_)
        if stack is None or deleted == blanked:
            services.store.erase(keys.prefix(id_), keep=keys.original(id_) if stack else None)
            services.catalog.scrub()
            return
        try:
            data = services.store.get(keys.original(id_))
            data = with_blank_pages(data, deleted, stack.page_count, images.paging_of(stack, data))
        except InputError:  # Then the whole file goes. Each of the other parts has its own.
            services.store.erase(keys.prefix(id_))
            return
        services.store.put(keys.original(id_), data)
        blanked = deleted


def _remains(db: sa.Connection, document: Document) -> tuple[str, ...]:
    all_of_it = [document, *parts.documents_of(db, document.id)]
    found = [
        f"A copy that reached {name} stays there. Its destination is told, if it takes such events."
        for name in outbox.receivers([event for each in all_of_it for event in outbox.events_of(db, each.id)])
    ]
    if copies := len(documents.with_hash(db, document.sha256)) - 1:
        found.append(f"The same file was also sent with other metadata. Documents that stay: {copies}.")
    if document.file_id:
        found.append(
            "The other parts of its stack stay, with the file name, metadata and any message that they share."
        )
    if any(each.sender for each in all_of_it):
        found.append("What is known of its sender from other mail, from lists or from people stays.")
    if document.submitted_by == "intake:imap":
        found.append("The message stays in the mailbox that it was taken from.")
    if filed_copies.exists(db, document.file_id or document.id):
        found.append("Its file in the watched folder is erased by the intake, if that alone can reach it.")
    return (*found, *beyond_reach(db))


def beyond_reach(db: sa.Connection) -> list[str]:
    on_server = ["PostgreSQL keeps deleted rows in its files until it has reused their space."]
    return [
        "Backups, and files that were downloaded or given to a command, are beyond Inkroute's reach.",
        *(on_server if db.dialect.name == "postgresql" else ()),
    ]
