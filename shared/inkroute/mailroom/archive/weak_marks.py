"""Describing weak detections when something asks for them: a search, discovery, or a new kind of sample.

They outnumber the reported marks, and most are no marks at all. So they are described as mail arrives only
for the kinds that are enrolled, or that someone has searched for or grouped.
"""

from collections import defaultdict
from collections.abc import Callable

import sqlalchemy as sa

from inkroute.catalog.mail import documents, marks
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.search import deferred
from inkroute.errors import InputError
from inkroute.mailroom.archive import images, mark_descriptors
from inkroute.mailroom.services import Services
from inkroute.names import KINDS, Kind
from inkroute.pipeline import crops
from inkroute.storage import keys
from inkroute.values import Page

_MOST_AT_ONCE = 1000
"""About half a minute of work."""


def seek(services: Services, kind: Kind) -> None:
    """Before a search or discovery. What would keep the caller waiting too long is left to `catch_up`."""
    with services.catalog.reading() as db:
        first, count = not deferred.is_searched(db, kind), deferred.count(db, kind)
    if first:
        with services.catalog.writing(durable=False) as db:
            deferred.set_searched(db, kind)
    if count and (first or count <= _MOST_AT_ONCE):
        describe(services, kind, _MOST_AT_ONCE)


def catch_up(services: Services) -> None:
    """Describe some more of the kinds that have been searched for."""
    with services.catalog.reading() as db:
        searched = [kind for kind in KINDS if deferred.is_searched(db, kind)]
    for kind in searched:
        describe(services, kind, _MOST_AT_ONCE)


def describe(services: Services, kind: Kind, limit: int, in_review: bool = False) -> list[bool]:
    """Describe the newest that have been put off. Gives for each whether its page could still be read."""
    on_page = defaultdict(list)
    with services.catalog.reading() as db:
        for mark in marks.with_ids(db, deferred.newest(db, kind, limit, in_review)).values():
            on_page[mark.document_id, mark.page].append(mark)
    return [done for found in on_page.values() for done in [_describe_page(services, found)] * len(found)]


def _describe_page(services: Services, found: list[StoredMark]) -> bool:
    id_, ids = found[0].document_id, [mark.id for mark in found]
    try:
        page = images.render(services, id_, found[0].page)
        writes = [_describe_mark(services, page, mark) for mark in found]
    except InputError:
        writes = []
    with services.catalog.writing(durable=False) as db:
        document = documents.find(db, id_, lock=True)
        # They may have moved to a part of their stack, and are then taken up there.
        if [mark.document_id for mark in marks.with_ids(db, ids).values()] == [id_] * len(ids):
            deferred.remove(db, ids)
            for write in writes:
                write(db)
    if document is None:
        services.store.erase(keys.prefix(id_))
    return bool(writes)


def _describe_mark(services: Services, page: Page, mark: StoredMark) -> Callable[[sa.Connection], None]:
    method, crop = services.method, crops.cut_out(page, mark.box, mark.turns)
    images.keep(services, keys.crop(*mark.place), crop)
    descriptor = method.recogniser(mark.kind).describe(crops.clean(method, mark.kind, crop), brief=True)
    return mark_descriptors.keep(services, mark, descriptor)
