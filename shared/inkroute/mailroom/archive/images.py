"""Pictures of stored mail, as PNG."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import cv2

from inkroute import pipeline
from inkroute.catalog.mail import documents, marks, parts
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.records import erasures
from inkroute.common.imaging import decode_png, encode_png
from inkroute.errors import InputError, NotFoundError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.pages import PAGING, count_pages, read_pages
from inkroute.storage import keys
from inkroute.values import Grey, MarkedPage, Page

_PNG_START, _PNG_END = b"\x89PNG", b"IEND\xaeB`\x82"


def original(services: Services, id_: str) -> bytes:
    """The file as it was submitted, or for a stack that has lost a part, a PDF with those pages blank."""
    with services.catalog.reading() as db:
        documents.get(db, id_)
        if erasures.is_unfinished(db, id_):
            raise UnavailableError(
                "being_erased", "A part is being erased from this file. Try again in a minute."
            )
    return services.store.get(keys.original(id_))


def page(services: Services, id_: str, number: int) -> bytes:
    """A page at the size that its boxes refer to. It is rendered when first asked for, as most never are."""
    with services.catalog.reading() as db:
        count = documents.get(db, id_).page_count
        if number in parts.deleted_pages(db, id_):
            raise NotFoundError("not_found", f"Page {number} was deleted with its document. Choose another.")
    if not 1 <= number <= count:
        raise NotFoundError("not_found", f"There is no page {number}. Choose a page from 1 to {count}.")
    if kept := _kept(services, keys.page(id_, number)):
        return kept
    png = encode_png(render(services, id_, number).pixels)
    services.store.put(keys.page(id_, number), png)
    return png


def crop(services: Services, mark: StoredMark) -> bytes:
    """A mark as it is on the page: upright and tidy."""
    if png := _kept(services, keys.crop(*mark.place)):
        return png
    return encode_png(pipeline.cut_out(render(services, mark.document_id, mark.page), mark.box, mark.turns))


def cleaned(services: Services, mark: StoredMark) -> bytes:
    """What recognition sees: a signature without the print, and any other mark as it is."""
    if mark.kind != "signature":
        return crop(services, mark)
    png = _kept(services, keys.lifted(*mark.place))
    return png or encode_png(pipeline.lift(services.method, decode_png(crop(services, mark))))


def keep(services: Services, key: str, picture: Grey) -> None:
    """Store a mark's picture without waiting for the disk: one that a power cut spoils is made again."""
    services.store.put(key, encode_png(picture), durable=False)


def forget(services: Services, document: Document, its_marks: Iterable[StoredMark]) -> None:
    """Empty the pictures of a document that is numbered anew, so that each is made again when needed."""
    pages = [keys.page(document.id, number) for number in range(1, document.page_count + 1)]
    for key in (*pages, *(each(*mark.place) for mark in its_marks for each in (keys.crop, keys.lifted))):
        services.store.put(key, b"")


def paging_of(document: Document, file: bytes) -> int:
    """The rules by which a stored file is paged.

    Where the catalog did not show which earlier release stored it, it is paged as release 2 did that: by
    that release's own rules if they give the stored count, and else by those of the first.
    """
    if document.paging:
        return document.paging
    for paging in (2, 1, 3):
        with suppress(InputError):
            if count_pages(file, paging) == document.page_count:
                return paging
    return PAGING


def stored_page(file: bytes, known: MarkedPage, paging: int, layer: bool = True) -> Page:
    """A page at the size that it had at detection. A part's PDF renders a very large scan smaller."""
    (read,) = read_pages(file, known.number, known.number, layer, paging)
    old, new = (read.height, read.width), (known.height, known.width)
    if old == new:
        return read
    lines = tuple(replace(line, box=line.box.rescaled(old, new)) for line in read.layer)
    return replace(read, pixels=cv2.resize(read.pixels, new[::-1]), layer=lines)


def render(services: Services, id_: str, number: int) -> Page:
    with services.catalog.reading() as db:
        known, document = marks.marked_pages(db, id_, number, number), documents.get(db, id_)
    file = services.store.get(keys.original(id_))
    paging = paging_of(document, file)
    if known:
        return stored_page(file, known[0], paging, layer=False)
    return next(read_pages(file, number, number, paging=paging))


def _kept(services: Services, key: str) -> bytes | None:
    with suppress(NotFoundError):
        png = services.store.get(key)
        if png.startswith(_PNG_START) and png.endswith(_PNG_END):
            return png
    return None
