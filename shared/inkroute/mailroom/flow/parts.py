"""Making each part of a stack a document of its own.

The cuts are recorded first, in one transaction, so every page has its place whatever happens later.
The parts are then stored a batch at a time, each batch in one routing step of the stack.
"""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import rules
from inkroute.catalog.mail import documents, found_references, lifecycle, marks, messages, parts, steps
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import erasures
from inkroute.errors import NotFoundError, TooSlowError
from inkroute.mailroom.archive.images import paging_of
from inkroute.mailroom.services import Record, Services
from inkroute.pages.messages import Message, metadata_on, on_pages
from inkroute.pipeline.routing import route_of_stack
from inkroute.results import Part
from inkroute.storage import keys
from inkroute.values import MarkedPage

_PAGES_A_BATCH = 64
"""Keeps a step short, so that live mail does not wait behind it. Each batch fetches the stack again."""


def store_parts(services: Services, document: Document, cut: Sequence[Part] = ()) -> Record:
    """The routing step of a stack: store the next batch of its parts. Call it outside any transaction.

    `cut` is used only if no cuts are recorded yet. The result records the batch, and gives the parts'
    routing steps. While parts remain it adds another routing step for the stack; then the stack ends.
    """
    with services.catalog.reading() as db:
        recorded = is_cut(db, document.id)
        pending = [each.as_part() for each in parts.of_file(db, document.id, "pending")] if recorded else cut
    batch = [replace(part, id=documents.new_id()) for part in _first_batch(pending)]
    stored = _put_objects(services, document, batch) if batch else []

    def record(db: sa.Connection, file: Document) -> list[Step]:
        if not recorded:
            parts.drop_proposal(db, file.id)
            parts.add(db, file.id, cut, "pending")
        sent = messages.of_document(db, file.id)
        follow = [
            _add_document(db, file, sent, part, *each) for part, each in zip(batch, stored, strict=True)
        ]
        if parts.any_in(db, file.id, "pending"):
            follow.append(routing_step(file))
        else:
            lifecycle.decide(db, file.id, route_of_stack(of_file(db, file.id)), rules.latest_version(db))
        return steps.add(db, follow)

    return record


def routing_step(document: Document) -> Step:
    return Step(document.id, "routing", 1, document.page_count, document.bulk)


def hash_of(stack_sha256: str, part: Part) -> str:
    """Not of its bytes: two equal letters in a stack are no copies, but a copied stack's parts are."""
    return hashlib.sha256(f"{stack_sha256} {list(part.pages)}".encode()).hexdigest()


def is_cut(db: sa.Connection, id_: str) -> bool:
    """Whether a file's cuts are recorded. Its routing step is then only `store_parts`."""
    return parts.any_in(db, id_, "pending", "stored")


def of_file(db: sa.Connection, id_: str) -> tuple[Part, ...]:
    """A stack's parts. One that is not stored yet, or was deleted, has no id."""
    own = [each.as_part() for each in parts.of_file(db, id_, "pending", "stored")]
    quoted = found_references.of_documents(db, [part.id for part in own if part.id]) if own else {}
    return tuple(replace(part, references=quoted.get(part.id or "", ())) for part in own)


def pages_in_file(db: sa.Connection, document: Document) -> tuple[int, ...]:
    """The numbers that a part's pages have in its stack; empty for any other document."""
    part = parts.of_document(db, document.id) if document.file_id else None
    return part.pages if part else ()


def marked_pages(db: sa.Connection, id_: str) -> tuple[MarkedPage, ...]:
    """A file's pages as `analyze` gives them, with the marks that have moved to its parts."""
    pages = {page.number: page for page in marks.marked_pages(db, id_)}
    for part in of_file(db, id_):
        for page in marks.marked_pages(db, part.id) if part.id else ():
            number = part.pages[page.number - 1]
            pages[number] = replace(page, number=number)
    return tuple(pages.values())


def propose(db: sa.Connection, id_: str, cut: Sequence[Part]) -> None:
    """Record where a locked file that is held could be cut. No parts withdraw the proposal."""
    parts.drop_proposal(db, id_)
    parts.add(db, id_, cut, "proposed")


def proposed(db: sa.Connection, id_: str) -> tuple[tuple[int, ...], ...]:
    """The pages of each document that a held file seems to contain."""
    return tuple(each.pages for each in parts.of_file(db, id_, "proposed"))


def is_doubtful(db: sa.Connection, document: Document) -> bool:
    """Whether a document is a part whose ends no person has confirmed, and the cutter was not sure of."""
    part = parts.of_document(db, document.id) if document.file_id else None
    return part is not None and not part.sure


def _first_batch(pending: Sequence[Part]) -> list[Part]:
    batch: list[Part] = []
    for part in pending:
        if batch and sum(len(each.pages) for each in (*batch, part)) > _PAGES_A_BATCH:
            break
        batch.append(part)
    return batch


def _put_objects(services: Services, file: Document, batch: Sequence[Part]) -> list[tuple[int, str]]:
    """Store each part's file and the pictures of its marks. Gives each file's size and suffix."""
    from inkroute.pages.extract import as_documents
    from inkroute.pages.suffixes import suffix_of

    with services.catalog.writing() as db:
        last = max(part.pages[-1] for part in batch)
        found = marks.of_document(db, file.id, batch[0].pages[0], last, weak=True)
        # If the batch is never recorded, these notes fall due and its objects are erased.
        for part in batch:
            erasures.add(db, str(part.id), at_once=False)
    store, stored = services.store, []
    original = store.get(keys.original(file.id))
    files = as_documents(original, [part.pages for part in batch], paging_of(file, original))
    for part, data in zip(batch, files, strict=True):
        store.put(keys.original(str(part.id)), data)
        stored.append((len(data), suffix_of(data)))
        for mark in (mark for mark in found if mark.page in part.pages):
            place = (str(part.id), part.pages.index(mark.page) + 1, mark.position)
            for key in (keys.crop, keys.lifted) if mark.kind == "signature" else (keys.crop,):
                # A picture that is missing is made again from the PDF when it is needed.
                with suppress(NotFoundError):
                    store.put(key(*place), store.get(key(*mark.place)), durable=False)
    return stored


def _add_document(
    db: sa.Connection, file: Document, sent: Sequence[Message], part: Part, size: int, suffix: str
) -> Step:
    id_ = str(part.id)
    if not erasures.cancel(db, id_):
        raise TooSlowError("interrupted", "Storing the parts took too long. It will be tried again.")
    sha256 = hash_of(file.sha256, part)
    copies = [each for each in documents.with_hash(db, sha256) if each.file_id != file.id]
    facts = {
        "sha256": sha256,
        "copy_key": id_,
        "size": size,
        "page_count": len(part.pages),
        "bulk": file.bulk,
        "submitted_by": file.submitted_by,
        "split": "none",
        "file_id": file.id,
        "paging": file.paging,
    }
    metadata = metadata_on(file.metadata, sent, part.pages)
    documents.add(db, id_, _source(file.source, part.pages, suffix), metadata, copies, **facts)
    messages.add(db, id_, on_pages(sent, part.pages))
    lifecycle.start(db, id_)
    parts.hand_over(db, file.id, part.pages, id_)
    return Step(id_, "routing", 1, len(part.pages), file.bulk)


def _source(stack: str, pages: Sequence[int], suffix: str) -> str:
    """`scan.tif` gives `scan-p3-5.pdf`."""
    span = f"{pages[0]}-{pages[-1]}" if len(pages) > 1 else str(pages[0])
    stem = re.sub(r"\.\w{1,5}$", "", stack)
    return f"{stem}-p{span}.{suffix}"
