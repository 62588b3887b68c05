"""The parts of stacks, and moving pages and marks between a stack and its parts."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.mail import documents as document_rows
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.documents import SENDER_COLUMNS, Document
from inkroute.catalog.queries import as_dict, for_each
from inkroute.catalog.records import legal_holds
from inkroute.catalog.schema.directory import clues, grouped_documents, samples
from inkroute.catalog.schema.mail import (
    documents,
    facts,
    found_references,
    history,
    marks,
    messages,
    pages,
    parts,
    waiting_keys,
)
from inkroute.catalog.schema.search import page_words
from inkroute.names import SplitMode
from inkroute.pages.messages import Message
from inkroute.results import Part

State = Literal["proposed", "pending", "stored"]
_CONCLUDED = (*SENDER_COLUMNS, "holds", "type", "fields")
_STATES = sa.select(parts.c.state).where(parts.c.file_id == sa.bindparam("file")).distinct()


@dataclass(frozen=True)
class StoredPart:
    """`pages` are numbers in the stack. `document` is None before it is stored and once it is deleted."""

    pages: tuple[int, ...]
    sure: bool
    state: State
    document: Document | None

    def as_part(self) -> Part:
        if self.document is None:
            return Part(self.pages, self.sure)
        own = self.document
        return Part(
            self.pages, self.sure, own.sender, own.route, own.id, extraction=own.extraction, urgent=own.urgent
        )


def add(db: sa.Connection, file: str, new: Iterable[Part], state: State) -> None:
    rows = [
        {"file_id": file, "first_page": part.pages[0], "pages": list(part.pages)}
        | {"sure": bool(part.sure), "state": state}
        for part in new
    ]
    for_each(db, parts.insert(), rows)


def of_file(db: sa.Connection, file: str, *states: State) -> list[StoredPart]:
    """A file's parts in these states, in the order of their pages."""
    query = sa.select(parts).where(parts.c.file_id == file, parts.c.state.in_(states))
    rows = db.execute(query.order_by(parts.c.first_page)).all()
    made = db.execute(sa.select(documents).where(documents.c.file_id == file)) if "stored" in states else ()
    by_id = {row.id: document_rows.from_row(row) for row in made}
    return [StoredPart(tuple(row.pages), row.sure, row.state, by_id.get(row.document_id)) for row in rows]


def documents_of(db: sa.Connection, file: str) -> list[Document]:
    """Those of a stack's parts that are stored, and not deleted."""
    return [part.document for part in of_file(db, file, "stored") if part.document]


def of_document(db: sa.Connection, document: str) -> Part | None:
    """The part that a document is, with its pages in the stack."""
    row = db.execute(sa.select(parts).where(parts.c.document_id == document)).first()
    return Part(tuple(row.pages), row.sure, id=document) if row else None


def any_in(db: sa.Connection, file: str, *states: State) -> bool:
    return not set(db.scalars(_STATES, {"file": file})).isdisjoint(states)


def lock_for_deletion(db: sa.Connection, id_: str) -> list[str]:
    """Lock a document and those that are deleted with it, and give all their ids.

    A stack takes its parts with it, and the last of its parts takes the stack. A stack is always locked
    before its parts.
    """
    file = document_rows.get(db, id_).file_id
    if file:
        document_rows.find(db, file, lock=True)
    document_rows.get(db, id_, lock=True)
    members = sa.select(documents.c.id).where(documents.c.file_id == (file or id_)).order_by(documents.c.id)
    if not file:
        return [*db.scalars(members.with_for_update()), id_]
    last = db.scalars(members.limit(2)).all() == [id_] and not any_in(db, file, "pending")
    return [id_, file] if last else [id_]


def drop_proposal(db: sa.Connection, file: str) -> None:
    db.execute(parts.delete().where(parts.c.file_id == file, parts.c.state == "proposed"))


def confirm(db: sa.Connection, document: str) -> None:
    db.execute(parts.update().where(parts.c.document_id == document).values(sure=True))


def hand_over(db: sa.Connection, file: str, numbers: Sequence[int], document: str) -> None:
    """Make `document` the stack's part of these pages. It gets a copy of the pages' rows, and their marks.

    The marks move, so that a search finds each once.
    """
    its = (parts.c.file_id == file, parts.c.first_page == numbers[0])
    db.execute(parts.update().where(*its).values(state="stored", document_id=document))
    renumbered = {number: place for place, number in enumerate(numbers, 1)}
    rows = db.execute(sa.select(pages).where(pages.c.document_id == file, pages.c.number.in_(numbers)))
    copies = [dict(row._mapping, document_id=document, number=renumbered[row.number]) for row in rows]
    db.execute(pages.insert(), copies)
    _move_marks(db, file, document, renumbered)


def take_back(db: sa.Connection, file: str, numbers: Sequence[int], document: str) -> None:
    """Undo `hand_over`, before the part's document is removed.

    Its holds and what it taught pass to the stack, where an erasure can still find that.
    """
    _move_marks(db, document, file, dict(enumerate(numbers, 1)))
    for taught in (samples, clues):
        db.execute(taught.update().where(taught.c.document_id == document).values(document_id=file))
    outbox.remove(db, document)
    legal_holds.move(db, "document_id", document, file)
    db.execute(parts.delete().where(parts.c.document_id == document))


def deleted_pages(db: sa.Connection, file: str) -> set[int]:
    """The pages of a stack whose parts were deleted."""
    gone = (parts.c.file_id == file, parts.c.state == "stored", parts.c.document_id.is_(None))
    return {number for numbers in db.scalars(sa.select(parts.c.pages).where(*gone)) for number in numbers}


def erase_deleted(db: sa.Connection, file: str) -> None:
    """Take all that was read of its deleted parts out of a locked stack, which becomes a PDF.

    What was concluded about the file as a whole goes too, since it may come from any page.
    """
    numbers = deleted_pages(db, file)
    unread = {column.name: None for column in pages.c if column.nullable}
    these = (pages.c.document_id == file, pages.c.number.in_(numbers))
    db.execute(pages.update().where(*these).values(blank=True, **unread))
    for table in (page_words, facts, found_references, waiting_keys, grouped_documents):
        db.execute(table.delete().where(table.c.document_id == file))
    its_history = history.c.document_id == file
    db.execute(history.delete().where(its_history, history.c.action == "sender"))
    db.execute(history.update().where(its_history).values(because=[]))
    db.execute(history.update().where(its_history, history.c.action != "cut").values(note=None))
    awaited = {number for part in of_file(db, file, "pending") for number in part.pages}
    its_messages = messages.c.document_id == file
    stored = as_dict(db, sa.select(messages.c.position, messages.c.content).where(its_messages))
    for position, message in stored.items():
        if numbers.intersection(brought := Message(**message).pages) and awaited.isdisjoint(brought):
            db.execute(messages.delete().where(its_messages, messages.c.position == position))
    source = re.sub(r"(\.\w{1,5})?$", ".pdf", document_rows.get(db, file).source, count=1)
    db.execute(
        documents.update().where(documents.c.id == file).values(source=source, **dict.fromkeys(_CONCLUDED))
    )


def set_blank(db: sa.Connection, file: str, numbers: Collection[int], blank: bool) -> None:
    """Record a person's word that these pages are blank, or that they have content."""
    these = (pages.c.document_id == file, pages.c.number.in_(numbers))
    db.execute(pages.update().where(*these).values(blank=blank, separator=False))
    if not blank:  # they were indexed as empty
        db.execute(
            page_words.delete().where(page_words.c.document_id == file, page_words.c.page.in_(numbers))
        )


def set_mode(db: sa.Connection, file: str, mode: SplitMode) -> None:
    db.execute(documents.update().where(documents.c.id == file).values(split=mode))


def resume(db: sa.Connection, file: str) -> None:
    """Take up a failed stack again, with the pages and parts that it has."""
    cleared = dict.fromkeys(("error_code", "error_message", "finished_at"))
    db.execute(
        documents.update()
        .where(documents.c.id == file)
        .values(status="processing", started_at=NOW, **cleared)
    )


def _move_marks(db: sa.Connection, source: str, target: str, renumbered: dict[int, int]) -> None:
    on_page = (marks.c.document_id == source, marks.c.page == sa.bindparam("old"))
    move = marks.update().where(*on_page).values(document_id=target, page=sa.bindparam("new"))
    db.execute(move, [{"old": old, "new": new} for old, new in renumbered.items()])
