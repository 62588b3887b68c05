"""Pictures of stored mail, as PNG."""

from contextlib import suppress

from inkroute.catalog import documents
from inkroute.catalog.marks import StoredMark
from inkroute.errors import NotFoundError
from inkroute.imaging import encode_png
from inkroute.mailroom.room import Room
from inkroute.pages import read_pages
from inkroute.storage import keys


def original(room: Room, id_: str) -> bytes:
    """The file as it was submitted."""
    with room.catalog.reading() as db:
        documents.get(db, id_)
    return room.store.get(keys.original(id_))


def page(room: Room, id_: str, number: int) -> bytes:
    """A page at the size that its boxes refer to. It is rendered when first asked for, as most never are."""
    with room.catalog.reading() as db:
        count = documents.get(db, id_).page_count
    if not 1 <= number <= count:
        raise NotFoundError("not_found", f"There is no page {number}. Choose a page from 1 to {count}.")
    with suppress(NotFoundError):
        return room.store.get(keys.page(id_, number))
    (rendered,) = read_pages(room.store.get(keys.original(id_)), number, number)
    png = encode_png(rendered.pixels)
    room.store.put(keys.page(id_, number), png)
    return png


def crop(room: Room, mark: StoredMark) -> bytes:
    """A mark as it is on the page: upright and tidy."""
    return room.store.get(keys.crop(*mark.place))


def cleaned(room: Room, mark: StoredMark) -> bytes:
    """What recognition sees: a signature without the print, and any other mark as it is."""
    return room.store.get(keys.lifted(*mark.place)) if mark.kind == "signature" else crop(room, mark)
