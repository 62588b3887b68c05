"""Finding the mail in review whose marks resemble a newly enrolled sample."""

from collections.abc import Iterator

import numpy as np

from inkroute.catalog.directory import samples
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search import descriptors
from inkroute.common.batching import batched
from inkroute.mailroom.archive import mark_descriptors
from inkroute.mailroom.archive.reindexing import upgrade_if_few
from inkroute.mailroom.flow import routing
from inkroute.mailroom.services import Services
from inkroute.names import KINDS, Kind
from inkroute.values import Descriptor, Floats

_COMPARED_AT_ONCE = 32
_VECTORS_AT_ONCE = 50_000
_WORTH_ANOTHER_LOOK = 0.5
"""A share of the accepting score. The real recognition follows, so this may be generous."""


def recognise_alike(services: Services, new: list[samples.StoredSample]) -> list[Step]:
    """Send the mail that resembles a new sample back to recognition."""
    alike = set()
    for kind in KINDS:
        if ids := [sample.id for sample in new if sample.kind == kind]:
            alike |= _documents_like(services, kind, ids)
    follow = []
    for id_ in sorted(alike):
        with services.catalog.writing(durable=False) as db:
            document = documents.find(db, id_, lock=True)
            if document and document.status == "review":
                follow += routing.recognise_again(db, document)
    with services.catalog.writing(durable=False) as db:
        samples.set_considered(db, [sample.id for sample in new])
    return follow


def _documents_like(services: Services, kind: Kind, sample_ids: list[str]) -> set[str]:
    found = set()
    for mark_ids, vectors in _waiting_marks(services, kind):
        for sample in services.galleries.of(kind).samples(sample_ids):
            order = np.argsort(-sample.descriptor.cosine_similarity(vectors))
            found |= _walk(services, kind, sample.descriptor, np.array(mark_ids)[order].tolist())
    return found


def _waiting_marks(services: Services, kind: Kind) -> Iterator[tuple[list[int], Floats]]:
    upgrade_if_few(services, kind)
    before, model = None, services.method.recogniser(kind).model
    while True:
        with services.catalog.reading() as db:
            space = descriptors.find_space(db, kind, model)
            if space is None:
                return
            ids, vectors = descriptors.unnamed(db, space, _VECTORS_AT_ONCE, before, in_review=True)
        if not ids:
            return
        yield ids, vectors
        before = ids[-1]


def _walk(services: Services, kind: Kind, sample: Descriptor, nearest_first: list[int]) -> set[str]:
    """Compare closely, outwards from the sample, until a whole batch is unlike it."""
    recogniser, found = services.method.recogniser(kind), set[str]()
    for ids in batched(nearest_first, _COMPARED_AT_ONCE):
        batch = mark_descriptors.load(services, ids)
        with services.catalog.reading() as db:
            stored = marks.with_ids(db, list(batch))
        scores = recogniser.compare(sample, [batch[id_] for id_ in stored])
        least = _WORTH_ANOTHER_LOOK * recogniser.accept
        alike = {
            mark.document_id for mark, score in zip(stored.values(), scores, strict=True) if score >= least
        }
        if not alike:
            break
        found |= alike
    return found
