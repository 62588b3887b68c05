"""Finding stored pages by a mark."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from inkroute import pipeline
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.search import descriptors
from inkroute.catalog.search.nearest import nearest
from inkroute.errors import InputError
from inkroute.mailroom.archive import mark_descriptors, reindexing, weak_marks
from inkroute.mailroom.services import Services
from inkroute.names import MOST_HITS, Kind
from inkroute.values import Box, Descriptor, Grey

LEAST_SHORTLIST = 128

_BATCH = 64

_PROMISING = 0.5
"""A search goes on while a batch holds a mark with this share of the accepting score."""

_CHOICE = 2
"""It also stops once it has this many sure pages for each that is asked for."""

_LEAST_UPGRADED = 64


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
    reindexing.upgrade_if_few(services, kind)
    weak_marks.seek(services, kind)
    query = pipeline.describe(services.method, kind, crop)
    reindexing.upgrade_nearest(services, kind, query, max(2 * top, _LEAST_UPGRADED))
    return _search_by(services, kind, query, top)


def _search_by(services: Services, kind: Kind, query: Descriptor, top: int) -> list[Hit]:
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
