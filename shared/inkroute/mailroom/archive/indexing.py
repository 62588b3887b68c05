"""Putting the text of stored mail in the full-text index, and reading the pages that routing did not need."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial

import sqlalchemy as sa

from inkroute.catalog.mail import documents, marks, messages, steps, waiting
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search import words
from inkroute.errors import InputError
from inkroute.facts.message_page import searched_page
from inkroute.mailroom.archive.images import paging_of, stored_page
from inkroute.mailroom.services import Record, Services
from inkroute.names import IN_MESSAGE
from inkroute.pages.messages import Message
from inkroute.pipeline.pages import read_text
from inkroute.pipeline.reading import unread
from inkroute.pipeline.state import Context, PageState
from inkroute.storage import keys
from inkroute.text.matching.query import searchable_words
from inkroute.values import MarkedPage, Page

_PAGES_INDEXED_AT_ROUTING = 16
"""More are left to the indexing stage, to keep the transaction short."""


def once_routed(services: Services, pages: Sequence[MarkedPage], sent: Sequence[Message] = ()) -> Record:
    """Index the messages and the pages that were read for routing, and add the steps that do the rest."""
    if not services.settings.index_text:
        return lambda *_: []
    ready = [page for page in pages if page.text.is_read or not page.has_content][:_PAGES_INDEXED_AT_ROUTING]
    found = {page.number: searchable_words(page) for page in ready}
    said = _words_of(sent)

    def record(db: sa.Connection, document: Document) -> list[Step]:
        missing = words.unindexed_pages(db, document.id)
        for number in found.keys() & missing:
            words.put(db, document.id, number, found[number])
        if said:
            words.put(db, document.id, IN_MESSAGE, said)
        whole = Step(document.id, "indexing", 1, document.page_count, document.bulk)
        return steps.add_missing(db, steps.covering(whole, set(missing) - found.keys()))

    return record


def index(services: Services, step: Step) -> Record:
    """The indexing stage: index a step's pages, and read those that routing did not need."""
    with services.catalog.reading() as db:
        missing = words.unindexed_pages(db, step.document_id)
    numbers = [number for number in missing if step.first_page <= number <= step.last_page]
    pages = [(page, searchable_words(page)) for page in _read(services, step.document_id, numbers)]

    def record(db: sa.Connection, document: Document) -> list[Step]:
        for page, its_words in pages:
            _store(db, step.document_id, page, its_words)
        if not document.reading_depth:
            # It went to review unread, and can now have its fields, even if a person has routed it since.
            if document.status == "routed" and document.decided_by:
                waiting.set_due(db, document.id, True)
            waiting.make_due(db, [document.id])
        return []

    return record


def whole_text(services: Services, id_: str, depth: int | None = None) -> tuple[MarkedPage, ...]:
    """A stored document's pages, with the text of all, or of those that are read at this `depth`.

    Call it outside any transaction. What it has to read is kept and indexed, unless indexing is off.
    """
    with services.catalog.reading() as db:
        documents.get(db, id_)
        known = marks.marked_pages(db, id_)
    pages = {page.number: page for page in known}
    for page in _read(services, id_, unread(known, depth or len(known))):
        pages[page.number] = page
        if services.settings.index_text:
            _store_now(services, id_, page)
    return tuple(pages.values())


def unindexed(services: Services) -> list[str]:
    """The ids of finished mail whose text cannot be searched yet, newest first."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return words.unindexed_documents(db)


def index_now(services: Services, id_: str) -> InputError | None:
    """Index a document in this process. Gives the error if its original is lost or cannot be read."""
    with services.catalog.reading() as db:
        missing, sent = words.unindexed_pages(db, id_), messages.of_document(db, id_)
    try:
        if said := _words_of(sent):
            with services.catalog.writing(durable=False) as db:
                documents.get(db, id_, lock=True)
                words.put(db, id_, IN_MESSAGE, said)
        for page in _read(services, id_, missing):
            _store_now(services, id_, page)
    except InputError as error:
        with services.catalog.reading() as db:
            return error if documents.find(db, id_) else None
    return None


def _words_of(sent: Sequence[Message]) -> list[str]:
    page = searched_page(sent)
    return searchable_words(page) if page.text.lines else []


def _read(services: Services, id_: str, numbers: Collection[int]) -> Iterator[MarkedPage]:
    """These pages, after the text stage."""
    if not numbers:
        return
    with services.catalog.reading() as db:
        known = marks.marked_pages(db, id_, min(numbers), max(numbers))
        document = documents.get(db, id_)
    original = cache(partial(services.store.get, keys.original(id_)))

    def load(page: MarkedPage) -> Page:
        return stored_page(original(), page, paging_of(document, original()))

    for state in (PageState(partial(load, page), page) for page in known if page.number in numbers):
        read_text(Context(services.method), state)
        yield state.known


def _store(db: sa.Connection, id_: str, page: MarkedPage, its_words: Sequence[str]) -> None:
    if marks.has_page(db, id_, page.number):
        if page.text.is_read:
            marks.set_text(db, id_, page)
        words.put(db, id_, page.number, its_words)


def _store_now(services: Services, id_: str, page: MarkedPage) -> None:
    its_words = searchable_words(page)
    with services.catalog.writing(durable=False) as db:
        documents.get(db, id_, lock=True)
        _store(db, id_, page, its_words)
