"""Finding stored pages by a mark, and keeping the marks' descriptors fit for that."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from inkroute import pipeline
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.search import deferred, descriptors
from inkroute.catalog.search.nearest import nearest
from inkroute.common.imaging import decode_png
from inkroute.errors import InputError, NotFoundError
from inkroute.mailroom.archive import images, mark_descriptors, weak_marks
from inkroute.mailroom.services import Services
from inkroute.names import MOST_HITS, Kind
from inkroute.storage import keys
from inkroute.values import Box, Descriptor, Grey

LEAST_SHORTLIST = 128
_BATCH = 64
_PROMISING = 0.5
"""A search goes on while a batch holds a mark with this share of the accepting score."""
_CHOICE = 2
"""It also stops once it has this many sure pages for each that is asked for."""
_LEAST_UPGRADED = 64
_MOST_UPGRADED = 1000
"""About twenty seconds of work. More would keep the caller waiting too long, and is left to `reindex`."""


@dataclass(frozen=True)
class Hit:
    """A page that carries the mark. `id` is its document's."""

    id: str
    source: str
    page: int
    box: Box
    score: float
    mark: int

    def to_json(self) -> dict[str, Any]:
        place = {"id": self.id, "source": self.source, "page": self.page, "box": list(self.box)}
        return place | {"score": round(self.score, 4)}


def search(services: Services, kind: Kind, crop: Grey, top: int = 10) -> list[Hit]:
    """The `top` pages for a tidy crop, best first."""
    if not 1 <= top <= MOST_HITS:
        raise InputError("bad_top", f"A search cannot give {top} hits. Ask for 1 to {MOST_HITS}.")
    if services.catalog.absent:
        return []
    upgrade_if_few(services, kind)
    weak_marks.seek(services, kind)
    query = pipeline.describe(services.method, kind, crop)
    _upgrade_nearest(services, kind, query, max(2 * top, _LEAST_UPGRADED))
    return search_by(services, kind, query, top)


def search_by(services: Services, kind: Kind, query: Descriptor, top: int) -> list[Hit]:
    """Shortlist by the index, order by the sketches, and compare closely while that finds likely marks."""
    recogniser = services.method.recogniser(kind)
    likeliest = _likeliest(services, kind, query, max(2 * top, LEAST_SHORTLIST))
    hits: dict[tuple[str, int], Hit] = {}
    for start in range(0, len(likeliest), recogniser.batch):
        batch = _compared(services, kind, query, likeliest[start : start + recogniser.batch])
        for hit in batch:
            if (page := (hit.id, hit.page)) not in hits or hit.score > hits[page].score:
                hits[page] = hit
        sure = sum(hit.score >= recogniser.accept for hit in hits.values())
        promising = any(hit.score >= _PROMISING * recogniser.accept for hit in batch)
        if sure >= _CHOICE * top or (len(hits) >= top and not promising):
            break
    # The sort is stable, so equal scores stay in the order of the sketches.
    return sorted(hits.values(), key=lambda hit: -hit.score)[:top]


def _likeliest(services: Services, kind: Kind, query: Descriptor, size: int) -> list[int]:
    """The ids of the marks nearest by vector, in the order of their sketches' fit."""
    recogniser, shortlist = services.method.recogniser(kind), nearest(services.catalog, kind, query, size)
    sketches, vectors = {}, []
    for start in range(0, len(shortlist), _BATCH):
        with services.catalog.reading() as db:
            batch = descriptors.of_marks(db, shortlist[start : start + _BATCH], query.model)
        for id_, kept in sorted(batch.items()):
            sketches[id_] = kept.detail[descriptors.SKETCH]
            vectors.append(kept.vectors[0].copy())
    if not sketches:
        return []
    fits = recogniser.rough_fits(query, list(sketches.values()), np.array(vectors))
    return np.array(list(sketches))[np.argsort(-fits, kind="stable")].tolist()


def _compared(services: Services, kind: Kind, query: Descriptor, ids: list[int]) -> list[Hit]:
    """A hit for each of these marks that is still stored, in their order."""
    with services.catalog.reading() as db:
        found = marks.with_ids(db, ids)
        sources = documents.sources(db, {mark.document_id for mark in found.values()})
    whole = mark_descriptors.of_marks(
        services, [mark for mark in found.values() if mark.document_id in sources]
    )
    stored = [found[id_] for id_ in ids if id_ in whole]
    scores = services.method.recogniser(kind).compare(query, [whole[mark.id] for mark in stored])
    return [
        Hit(mark.document_id, sources[mark.document_id], mark.page, mark.box, score, mark.id)
        for mark, score in zip(stored, scores.tolist(), strict=True)
    ]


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


def _upgrade_nearest(services: Services, kind: Kind, query: Descriptor, size: int) -> None:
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
