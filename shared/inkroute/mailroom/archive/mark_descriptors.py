"""Keeping and fetching the descriptors of stored marks.

The catalog holds a mark's vector and sketch, which a search needs of many marks. The whole
descriptor is an object in the store, and is made again from the crop if it cannot be used.
"""

import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import sqlalchemy as sa

from inkroute.catalog.mail import marks
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.search import deferred, descriptors
from inkroute.common.imaging import decode_png
from inkroute.errors import NotFoundError
from inkroute.mailroom.archive import images
from inkroute.mailroom.services import Services
from inkroute.pipeline import crops
from inkroute.recognition.packing import pack, unpack
from inkroute.storage import keys
from inkroute.storage.folder import FolderStore
from inkroute.values import Descriptor

_PARALLEL_FETCHES = 8


def keep(services: Services, mark: StoredMark, descriptor: Descriptor) -> Callable[[sa.Connection], None]:
    """Store the object now, outside any transaction, and give the write that the catalog needs."""
    services.store.put(keys.descriptor(*mark.place), pack(descriptor), durable=False)
    sketch = services.method.recogniser(mark.kind).sketch(descriptor, coarse=True)
    summary = Descriptor(descriptor.model, descriptor.vectors[:1], {descriptors.SKETCH: sketch})
    space = services.space(mark.kind, descriptor)

    def write(db: sa.Connection) -> None:
        descriptors.put(db, mark=mark.id, space=space, descriptor=summary)
        if mark.deferred:
            deferred.remove(db, [mark.id])

    return write


def load(services: Services, ids: Iterable[int]) -> dict[int, Descriptor]:
    """The current model's descriptors of those marks that still exist. Call it outside any transaction."""
    with services.catalog.reading() as db:
        stored = marks.with_ids(db, list(ids))
    return of_marks(services, list(stored.values()))


def of_marks(services: Services, stored: list[StoredMark]) -> dict[int, Descriptor]:
    """As `load`, for marks that have been read already."""
    found = {mark.id: descriptor for mark, descriptor in _objects(services, stored) if descriptor}
    for mark in stored:
        model = services.method.recogniser(mark.kind).model
        if mark.id not in found or found[mark.id].model != model:
            lost = found.pop(mark.id, None) is None
            with suppress(NotFoundError):  # deleted since it was listed
                found[mark.id] = _from_crop(services, mark)
                if lost:
                    services.store.put(keys.descriptor(*mark.place), pack(found[mark.id]), durable=False)
    return found


def _from_crop(services: Services, mark: StoredMark) -> Descriptor:
    """Describe a mark afresh. Raises NotFoundError if its document is gone."""
    return crops.describe(services.method, mark.kind, decode_png(images.crop(services, mark)))


def _objects(services: Services, stored: list[StoredMark]) -> Iterable[tuple[StoredMark, Descriptor | None]]:
    store = services.store

    def fetch(mark: StoredMark) -> tuple[StoredMark, Descriptor | None]:
        try:
            return mark, unpack(store.get(keys.descriptor(*mark.place)))
        except (NotFoundError, zlib.error):  # never written, or cut short by a power failure
            return mark, None

    if len(stored) < 2 or isinstance(store, FolderStore):
        return map(fetch, stored)
    with ThreadPoolExecutor(_PARALLEL_FETCHES) as pool:
        return list(pool.map(fetch, stored))
