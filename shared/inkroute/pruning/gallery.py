"""The enrolled samples of one kind, and the cheap shortlist over them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from inkroute.pruning.recent import Recent
from inkroute.values import Descriptor, Floats

Sketch = NDArray[np.uint8]
"""A few kilobytes of a descriptor, enough for a rough comparison."""

_LARGE = 256
_MOST_SKETCHES = 20_000
_SHRINKAGE = 0.4
"""The share of the mean variance added on every axis, so that axes with little variance stay small."""


@dataclass(frozen=True)
class Sample:
    id: str
    name: str
    descriptor: Descriptor


class _Whitening:
    """PCA whitening (Jegou and Chum, 2012), fitted on (samples, dimensions) unit rows.

    Without it, many similar designs fill the shortlist of any mark that is faintly like them.
    """

    def __init__(self, vectors: Floats) -> None:
        self._mean = vectors.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov(vectors, rowvar=False))
        self._axes = (axes / np.sqrt(variances + _SHRINKAGE * variances.mean() + 1e-9)).astype(np.float32)

    def __call__(self, vectors: Floats) -> Floats:
        """The whitened vectors, at unit length."""
        whitened = (vectors - self._mean) @ self._axes
        return whitened / np.maximum(np.linalg.norm(whitened, axis=-1, keepdims=True), np.float32(1e-9))


class Gallery:
    """Holds one vector a sample; whole descriptors are fetched only for a shortlist.

    `names` maps each sample's id to its sender, in the order of the rows of `vectors`.
    `fetch` gives the descriptors of those of the asked ids that still exist. A gallery
    inherits the sketches of the one that it `follows`.
    """

    def __init__(
        self,
        names: Mapping[str, str],
        vectors: Floats,
        fetch: Callable[[Sequence[str]], Mapping[str, Descriptor]],
        follows: "Gallery | None" = None,
    ) -> None:
        self._names, self._ids, self._vectors, self._fetch = names, list(names), vectors, fetch
        self._sketches: Recent[Sketch] = follows._sketches if follows else Recent(_MOST_SKETCHES)

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> "Gallery":
        """A gallery that is wholly in memory."""
        descriptors = {sample.id: sample.descriptor for sample in samples}
        vectors = np.array([sample.descriptor.vectors[0] for sample in samples], np.float32)
        return cls({sample.id: sample.name for sample in samples}, vectors, lambda _: descriptors)

    @property
    def names(self) -> Iterable[str]:
        return self._names.values()

    def replacing(self, senders: Collection[str], names: Mapping[str, str], vectors: Floats) -> "Gallery":
        """With these samples in the place of all those of `senders`. If they are the same, it is itself."""
        old = {id_: name for id_, name in self._names.items() if name in senders or id_ in names}
        if old == names:
            return self
        rows = [row for row, id_ in enumerate(self._ids) if id_ not in old]
        kept = {self._ids[row]: self._names[self._ids[row]] for row in rows}
        joined = np.concatenate([self._vectors[rows], vectors.reshape(-1, self._vectors.shape[1])])
        return Gallery({**kept, **names}, joined, self._fetch, self)

    def __len__(self) -> int:
        return len(self._ids)

    def nearest(self, query: Descriptor, size: int) -> list[str]:
        """The ids of the `size` samples nearest to any view of the query, nearest first."""
        return self._best(query.cosine_similarity(self._vectors), size) if self._ids else []

    def likeliest(self, query: Descriptor, size: int, furthest_behind: float = np.inf) -> list[str]:
        """`nearest`, but a large gallery is whitened, and drops those whose cosine is far behind the best."""
        if len(self) < _LARGE:
            return self.nearest(query, size)
        whitening, vectors = self._whitened
        nearness = replace(query, vectors=whitening(query.vectors)).cosine_similarity(vectors)
        close = int(np.count_nonzero(nearness >= nearness.max() - furthest_behind))
        return self._best(nearness, min(size, close))

    def sketches(self, ids: Sequence[str], sketch: Callable[[Descriptor], Sketch]) -> dict[str, Sketch]:
        """The `sketch` of each of these samples that is still enrolled, made once and then remembered."""

        def made(missing: Sequence[str]) -> dict[str, Sketch]:
            return {sample.id: sketch(sample.descriptor) for sample in self.samples(missing)}

        return self._sketches.of(ids, made)

    def vectors(self, ids: Iterable[str]) -> Floats:
        return self._vectors[[self._rows[id_] for id_ in ids]]

    def samples(self, ids: Sequence[str]) -> list[Sample]:
        enrolled = [id_ for id_ in ids if id_ in self._names]
        descriptors = self._fetch(enrolled)
        return [Sample(id_, self._names[id_], descriptors[id_]) for id_ in enrolled if id_ in descriptors]

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {id_: row for row, id_ in enumerate(self._ids)}

    @cached_property
    def _whitened(self) -> tuple[_Whitening, Floats]:
        whitening = _Whitening(self._vectors)
        return whitening, whitening(self._vectors)

    def _best(self, nearness: Floats, size: int) -> list[str]:
        rows = np.argpartition(-nearness, min(size, len(nearness)) - 1)[:size]
        return [self._ids[row] for row in rows[np.argsort(-nearness[rows], kind="stable")]]
