"""The catalog's samples as galleries, which follow the log of changes."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from inkroute import pipeline
from inkroute.catalog.database import Catalog
from inkroute.catalog.directory import changes, samples
from inkroute.common.imaging import decode_png
from inkroute.errors import NotFoundError
from inkroute.methods import Method
from inkroute.names import KINDS, Kind
from inkroute.pruning.gallery import Gallery
from inkroute.pruning.recent import Recent
from inkroute.values import Descriptor, Floats

_CACHED_DESCRIPTORS = 512
_MOST_CHANGES = 2000
"""After more, a gallery is loaded afresh."""


class _Loaded(NamedTuple):
    """A gallery as of a `revision` of the samples, and of a `change` in the log."""

    revision: int
    change: int
    gallery: Gallery


class Galleries:
    def __init__(self, catalog: Catalog, method: Method) -> None:
        self._catalog, self._method = catalog, method
        self._loaded: dict[Kind, _Loaded] = {}
        self._descriptors: Recent[Descriptor] = Recent(_CACHED_DESCRIPTORS)
        self._loading = threading.Lock()

    def revision(self) -> int:
        if self._catalog.absent:
            return 0
        with self._catalog.reading() as db:
            return samples.revision(db)

    def of(self, kind: Kind, revision: int | None = None) -> Gallery:
        """The samples of one kind as they are now, or no older than `revision`."""
        revision = self.revision() if revision is None else revision
        with self._loading:
            if kind not in self._loaded or self._loaded[kind].revision < revision:
                self._loaded[kind] = self._load(kind, revision) if revision else _Loaded(0, 0, Gallery.of([]))
            return self._loaded[kind].gallery

    def all(self) -> dict[Kind, Gallery]:
        revision = self.revision()
        return {kind: self.of(kind, revision) for kind in KINDS}

    def _load(self, kind: Kind, revision: int) -> _Loaded:
        """Only the samples of the senders that have changed are fetched."""
        earlier, changed = self._loaded.get(kind), None
        with self._catalog.reading() as db:
            latest = changes.revision(db)
            if not samples.any_of(db, kind):
                return _Loaded(revision, latest, Gallery.of([]))
            if earlier and earlier.gallery and latest - earlier.change < _MOST_CHANGES:
                log = changes.since(db, earlier.change, _MOST_CHANGES)
                changed = changes.senders_in(log, earlier.gallery.names)
            model = self._method.recogniser(kind).model
            rows = samples.vectors(db, kind, model, changed)
        names, vectors = {}, []
        for id_, name, vector in rows:
            with suppress(NotFoundError):  # removed since it was listed
                vectors.append(self._describe(kind, id_, model) if vector is None else vector)
                names[id_] = name
        matrix = np.array(vectors, np.float32)
        if earlier and changed is not None:
            return _Loaded(revision, latest, earlier.gallery.replacing(changed, names, matrix))
        gallery = Gallery(names, matrix, partial(self._fetch, model), earlier.gallery if earlier else None)
        return _Loaded(revision, latest, gallery)

    def _describe(self, kind: Kind, id_: str, model: str) -> Floats:
        """Describe a sample that another model enrolled, unless another process has just done so."""
        with self._catalog.reading() as db:
            png, descriptor = samples.crop(db, id_), samples.descriptors(db, [id_], model).get(id_)
        if descriptor is None:
            descriptor = pipeline.describe(self._method, kind, decode_png(png))
            with self._catalog.writing(durable=False) as db:
                samples.put_descriptor(db, id_, descriptor)
        return descriptor.vectors[0].copy()

    def _fetch(self, model: str, ids: Sequence[str]) -> dict[str, Descriptor]:
        def read(missing: Sequence[str]) -> dict[str, Descriptor]:
            with self._catalog.reading() as db:
                return samples.descriptors(db, missing, model)

        return self._descriptors.of(ids, read)
