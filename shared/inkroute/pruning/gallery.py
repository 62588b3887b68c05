"""The enrolled samples of one kind, and the cheap shortlist over them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from inkroute.values import Descriptor, Floats


@dataclass(frozen=True)
class Sample:
    id: str
    name: str
    descriptor: Descriptor


class Gallery:
    """Holds one vector a sample; whole descriptors are fetched only for a shortlist.

    `names` maps each sample's id to its sender, in the order of the rows of `vectors`.
    `fetch` gives the descriptors of those of the asked ids that still exist.
    """

    def __init__(
        self,
        names: Mapping[str, str],
        vectors: Floats,
        fetch: Callable[[Sequence[str]], Mapping[str, Descriptor]],
    ) -> None:
        self._names, self._ids, self._vectors, self._fetch = names, list(names), vectors, fetch

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> "Gallery":
        """A gallery that is wholly in memory."""
        descriptors = {sample.id: sample.descriptor for sample in samples}
        vectors = np.array([sample.descriptor.vectors[0] for sample in samples], np.float32)
        return cls({sample.id: sample.name for sample in samples}, vectors, lambda _: descriptors)

    def __len__(self) -> int:
        return len(self._ids)

    def shortlist(self, query: Descriptor, size: int) -> list[str]:
        """The ids of the `size` samples nearest to any view of the query, nearest first."""
        if not self._ids:
            return []
        distance = -query.nearness(self._vectors)
        nearest = np.argpartition(distance, min(size, len(distance)) - 1)[:size]
        return [self._ids[row] for row in nearest[np.argsort(distance[nearest], kind="stable")]]

    def samples(self, ids: Sequence[str]) -> list[Sample]:
        enrolled = [id_ for id_ in ids if id_ in self._names]
        descriptors = self._fetch(enrolled)
        return [Sample(id_, self._names[id_], descriptors[id_]) for id_ in enrolled if id_ in descriptors]
