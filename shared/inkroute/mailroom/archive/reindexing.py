"""Describing stored marks again, after a change of model or release, so that searches find them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from inkroute import pipeline
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.search import deferred, descriptors
from inkroute.catalog.search.nearest import nearest
from inkroute.common.imaging import decode_png
from inkroute.errors import NotFoundError
from inkroute.mailroom.archive import images, mark_descriptors, weak_marks
from inkroute.mailroom.services import Services
from inkroute.names import Kind
from inkroute.storage import keys
from inkroute.values import Descriptor

_BATCH = 64
_MOST_UPGRADED = 1000
"""About twenty seconds of work. More would keep the caller waiting too long, and is left to `reindex`."""


def awaiting_reindex(services: Services, kind: Kind) -> int:
    """How many stored marks a search leaves out because another model described them, or none has yet."""
    if services.catalog.absent:
        return 0
    with services.catalog.reading() as db:
        model = services.method.recogniser(kind).model
        return descriptors.count_outdated(db, kind, model) + deferred.count(db, kind)


def reindex_warning(services: Services, kind: Kind) -> str | None:
    if services.catalog.absent:
        return None
    with services.catalog.reading() as db:
        count = descriptors.count_outdated(db, kind, services.method.recogniser(kind).model)
        faint = deferred.count(db, kind) if deferred.is_searched(db, kind) else 0
    if count:
        fate = "may be missed" if services.method.recogniser(kind).predecessors else "are left out"
        return f"{count} {kind}s {fate}: another model described them. Run `inkroute reindex`."
    if faint:
        return (
            f"{faint} faint {kind}s are left out until they are described. "
            "The service is doing that; without it, run `inkroute reindex`."
        )
    return None


def reindex(services: Services, kind: Kind) -> Iterator[bool]:
    """Describe those marks again from their crops, yielding for each whether its document was still there."""
    while done := weak_marks.describe(services, kind, _BATCH):
        yield from done
    model, lost = services.method.recogniser(kind).model, list[int]()
    while True:
        with services.catalog.reading() as db:
            batch = marks.with_ids(db, descriptors.outdated(db, kind, model, _BATCH, skip=lost))
        if not batch:
            return
        for mark in batch.values():
            try:
                _describe_again(services, mark)
            except NotFoundError:
                lost.append(mark.id)
            yield mark.id not in lost


def upgrade_if_few(services: Services, kind: Kind) -> None:
    """Describe again the marks that an earlier release described, so that a small archive needs no `reindex`.

    Those of another method or of other weights are left: whoever changed these may change them back.
    """
    if services.catalog.absent:
        return
    with services.catalog.reading() as db:
        ids = descriptors.superseded(db, kind, services.method.recogniser(kind).model, _MOST_UPGRADED + 1)
    if len(ids) <= _MOST_UPGRADED:
        _upgrade(services, ids)


def upgrade_nearest(services: Services, kind: Kind, query: Descriptor, size: int) -> None:
    """Describe again the predecessors' marks that are nearest to a query, so that it can find them."""
    if prefixes := tuple(f"{each}-" for each in services.method.recogniser(kind).predecessors):
        with services.catalog.reading() as db:
            earlier = [each.model for each in descriptors.all_spaces(db) if each.model.startswith(prefixes)]
        for model in earlier:
            _upgrade(services, nearest(services.catalog, kind, replace(query, model=model), size))


def _upgrade(services: Services, ids: list[int]) -> None:
    if not ids:
        return
    with services.catalog.reading() as db:
        behind = marks.with_ids(db, ids)
    for id_ in sorted(behind):
        with suppress(NotFoundError):
            _describe_again(services, behind[id_])


def _describe_again(services: Services, mark: StoredMark) -> None:
    cleaned = pipeline.clean(services.method, mark.kind, decode_png(images.crop(services, mark)))
    if mark.kind == "signature":
        images.keep(services, keys.lifted(*mark.place), cleaned)
    write = mark_descriptors.keep(services, mark, services.method.recogniser(mark.kind).describe(cleaned))
    with services.catalog.writing(durable=False) as db:
        if documents.find(db, mark.document_id, lock=True) and marks.with_ids(db, [mark.id]):
            write(db)
