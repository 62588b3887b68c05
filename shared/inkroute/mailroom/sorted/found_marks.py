"""The marks of the senders who are being found, by which their other mail is recognised."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inkroute.catalog.directory.learnt import LEARNING
from inkroute.catalog.directory.samples import NewSample
from inkroute.mailroom.directory import gallery_samples, sender_examples
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.reading import Reading, load
from inkroute.names import KINDS, Kind
from inkroute.pruning.gallery import Gallery
from inkroute.pruning.recent import Recent
from inkroute.senders.finding import Example
from inkroute.values import Descriptor, Floats, Mark, MarkedPage, MatchResult

_CACHED_SAMPLES = 256


class _Place(NamedTuple):
    """Where a mark is."""

    sha256: str
    page: int
    mark: Mark


class FoundMarks:
    """It holds only a vector of each, and describes one again when it must."""

    def __init__(self, services: Services) -> None:
        self._services, self._known = services, services.galleries.all()
        self._places: dict[str, _Place] = {}
        self._names: dict[Kind, dict[str, str]] = {kind: {} for kind in KINDS}
        self._vectors: dict[Kind, list[Floats]] = {kind: [] for kind in KINDS}
        self._galleries = {kind: Gallery.of([]) for kind in KINDS}
        self._recent: Recent[NewSample] = Recent(_CACHED_SAMPLES)

    def add(self, name: str, example: Example, reading: Reading) -> None:
        for place in (_Place(example.document, *each) for each in example.marks):
            kind, sample = place.mark.kind, self._sample(place, reading)
            assert sample
            self._places[_id(place)], self._names[kind][_id(place)] = place, name
            self._vectors[kind].append(sample.descriptor.vectors[0].copy())
            # A gallery costs its size to make, so it is made anew only once it has grown by a twentieth.
            if len(self._names[kind]) > len(self._galleries[kind]) * 1.05:
                vectors = np.array(self._vectors[kind])
                self._galleries[kind] = Gallery(
                    dict(self._names[kind]), vectors, self._fetch, self._galleries[kind]
                )

    def named(self, sha256: str, reading: Reading) -> list[MarkedPage]:
        def named(page: int, mark: Mark) -> Mark:
            return replace(mark, naming=self._name(_Place(sha256, page, mark), reading))

        return [replace(n, marks=tuple(named(n.number, mark) for mark in n.marks)) for n in reading.pages]

    def samples(self, example: Example) -> list[NewSample]:
        found = filter(None, (self._sample(_Place(example.document, *each)) for each in example.marks))
        return [each for each in found if not sender_examples.is_dismissed(self._services, each)]

    def _name(self, place: _Place, reading: Reading) -> MatchResult:
        """By the senders who were known or by those who were found, whichever has the likelier sample."""
        kind, results = place.mark.kind, [MatchResult()]
        for gallery in filter(None, (self._known[kind], self._galleries[kind])):
            if sample := self._sample(place, reading):
                results.append(gallery_samples.recognise(self._services, sample, gallery))
        return max(results, key=lambda each: each.candidates[0].score if each.candidates else 0)

    def _fetch(self, ids: Sequence[str]) -> dict[str, Descriptor]:
        return {id_: sample.descriptor for id_ in ids if (sample := self._sample(self._places[id_]))}

    def _sample(self, place: _Place, reading: Reading | None = None) -> NewSample | None:
        """None if its file has been erased meanwhile."""

        def prepare(ids: Sequence[str]) -> dict[str, NewSample]:
            if not (read := reading or load(self._services, place.sha256)):
                return {}
            crop = read.crop(place.page, place.mark)
            return {ids[0]: gallery_samples.prepare(self._services, place.mark.kind, LEARNING, crop)}

        return self._recent.of([_id(place)], prepare).get(_id(place))


def _id(place: _Place) -> str:
    return f"{place.sha256} {place.page} {place.mark.kind} {tuple(place.mark.box)}"
