"""A page stage as a step: load the pages' state, call the stage's function, and store what it changed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial

import sqlalchemy as sa

from inkroute.catalog.mail import documents, marks, steps
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search import deferred
from inkroute.common.imaging import decode_png
from inkroute.errors import NotFoundError
from inkroute.mailroom.archive import images, mark_descriptors
from inkroute.mailroom.services import Record, Services
from inkroute.pages import read_pages
from inkroute.pipeline.pages import next_stages
from inkroute.pipeline.routing import mode_for
from inkroute.pipeline.state import Context, MarkState, PageState
from inkroute.stages import FIRST, STAGES
from inkroute.storage import keys
from inkroute.values import Descriptor, Detection, Grey, MarkedPage, Page

_LONG_FILE_PAGES = 64
_Write = Callable[[sa.Connection], object]


def perform(services: Services, step: Step) -> Record:
    """Do a step's slow work, outside any transaction."""
    stage = STAGES[step.stage]
    function = stage.load_function()
    if not stage.per_page:
        return function(services, step)
    pages = step.document_id, step.first_page, step.last_page
    with services.catalog.reading() as db:
        document, (revision, sought) = documents.get(db, step.document_id), deferred.sought(db)
        stored = [] if step.stage == FIRST else marks.of_document(db, *pages, weak=True)
        known = () if step.stage == FIRST else marks.with_marks(db, *pages, stored)
    context = Context(
        services.method,
        partial(services.galleries.of, revision=revision),
        split=mode_for(document.split, document.page_count),
        separator_codes=services.settings.separator_codes,
        searchable=True,
        sought=sought,
        single_page=document.page_count == 1,
    )
    writes: list[_Write] = []
    successors: dict[str, None] = {}
    if step.stage == FIRST:
        states = _new_pages(services, step, document)
    else:
        states = _stored_pages(services, context, document, known, stored)
    # One page at a time, so that only its pixels are in memory.
    for state in states:
        before = state.known
        function(context, state)
        if step.stage == FIRST:
            writes.append(_keep_new_page(services, step.document_id, state, revision))
        else:
            writes += [write for mark in state.marks for write in _keep_mark(services, mark, revision)]
            if state.known is not before:
                writes.append(partial(marks.set_text, document=step.document_id, page=state.known))
        successors |= dict.fromkeys(each.name for each in next_stages(stage, [state]))

    def record(db: sa.Connection, _: Document) -> list[Step]:
        for write in writes:
            write(db)
        return steps.add(db, (step._replace(stage=name) for name in _earliest(list(successors))))

    return record


def _earliest(names: list[str]) -> list[str]:
    """Without the stages that another of them leads to, since a step covers all its pages."""

    def after(name: str) -> set[str]:
        return {later for each in STAGES[name].successors for later in (each, *after(each))}

    later = {each for name in names for each in after(name)}
    return [name for name in STAGES if name in names and name not in later]


@dataclass
class _StoredMarkState(MarkState):
    """A mark whose earlier results are fetched when a stage asks for them."""

    services: Services = field(kw_only=True)
    stored: StoredMark = field(kw_only=True)

    def cleaned(self) -> Grey:
        return decode_png(images.cleaned(self.services, self.stored))

    def shortlisted(self) -> tuple[Descriptor, list[str]]:
        found = mark_descriptors.of_marks(self.services, [self.stored])
        if self.stored.id not in found:
            raise NotFoundError("not_found", "The document was deleted while its marks were recognised.")
        return found[self.stored.id], self.stored.shortlist


def _original(services: Services, document: Document) -> bytes:
    """A long file has many steps, so the last one is kept instead of being fetched for each."""
    fetch = _last_original if document.page_count > _LONG_FILE_PAGES else _last_original.__wrapped__
    return fetch(services, document.id)


@lru_cache(maxsize=1)
def _last_original(services: Services, id_: str) -> bytes:
    return services.store.get(keys.original(id_))


def _new_pages(services: Services, step: Step, document: Document) -> Iterator[PageState]:
    original = _original(services, document)
    paging = images.paging_of(document, original)
    return map(PageState.of, read_pages(original, step.first_page, step.last_page, paging=paging))


def _stored_pages(
    services: Services,
    context: Context,
    document: Document,
    known: Sequence[MarkedPage],
    stored: Sequence[StoredMark],
) -> Iterator[PageState]:
    original = cache(partial(_original, services, document))

    def load(page: MarkedPage) -> Page:
        return images.stored_page(original(), page, images.paging_of(document, original()))

    def state(mark: StoredMark) -> MarkState:
        found = Detection(mark.kind, mark.box, mark.score, mark.turns, mark.weak)
        return _StoredMarkState(
            found,
            lambda: decode_png(images.crop(services, mark)),
            settled=bool(mark.named_by) or not context.describes(found),
            services=services,
            stored=mark,
        )

    for page in known:
        yield PageState(
            partial(load, page), page, [state(mark) for mark in stored if mark.page == page.number]
        )


def _keep_new_page(services: Services, document: str, state: PageState, revision: int) -> _Write:
    put_off = [position for position, mark in enumerate(state.marks) if mark.settled]
    for position, mark in enumerate(state.marks):
        if not mark.settled:
            images.keep(services, keys.crop(document, state.known.number, position), mark.crop())
    known, found = state.known, [mark.found for mark in state.marks]
    return lambda db: marks.add_detected(db, document, known, found, put_off, revision)


def _keep_mark(services: Services, mark: MarkState, revision: int) -> Iterator[_Write]:
    """Store a mark's new picture now, and give the writes that its other new results need."""
    assert isinstance(mark, _StoredMarkState)
    stored, descriptor, shortlist, match = mark.stored, mark.descriptor, mark.shortlist, mark.match
    if mark.settled and shortlist is None and not stored.named_by and stored.gallery_revision != revision:
        shortlist = []  # the gallery has changed, and has nothing of this kind
    if mark.lifted is not None:
        images.keep(services, keys.lifted(*stored.place), mark.lifted)
    if descriptor is not None:
        yield mark_descriptors.keep(services, stored, descriptor)
    if shortlist is not None:
        yield lambda db: marks.set_shortlist(db, stored.id, shortlist, revision)
    if match is not None:
        yield lambda db: marks.set_naming(db, stored.id, match)
