"""The nearest-neighbour index with SQLite: one usearch file for each large vector space.

The vectors themselves are in the catalog, so a missing file is rebuilt.
A file never changes. The catalog names the current one and the last vector in it, so a file
from before a restore is never trusted.
"""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import sqlalchemy as sa

from inkroute.catalog.database import Catalog
from inkroute.catalog.queries import for_each
from inkroute.catalog.schema.search import mark_vectors, removed_vectors, spaces
from inkroute.catalog.search.descriptors import Space, all_spaces, as_matrix
from inkroute.values import Floats

if TYPE_CHECKING:
    from usearch.index import Index

MOST_UNINDEXED = 10_000
_MOST_BLANKS = 0.25
_BATCH = 20_000
_ABANDONED_SECONDS = 3600


def view(catalog: Catalog, space: Space) -> "Index | None":
    """The space's index, memory-mapped; None if there is none, or it is damaged."""
    return _restore(catalog, space, mapped=True)


def search_depth(size: int, views: int) -> int:
    """HNSW's `ef` for `size` results. It is smaller if the query has many views, since each is searched."""
    return size if views > 4 else 2 * size


def search(index: "Index", views: Floats, size: int) -> dict[int, float]:
    """Search with each view of a query, for `size` vectors. Gives each found id's best similarity."""
    index.expansion_search = search_depth(size, len(views))  # type: ignore[misc]
    similarity: dict[int, float] = {}
    for each in views:
        found = index.search(np.ascontiguousarray(each, np.float32), size, threads=1)
        for key, score in zip(found.keys.tolist(), (1 - found.distances).tolist(), strict=True):
            similarity[key] = max(score, similarity.get(key, score))
    return similarity


def vectors_after(db: sa.Connection, space: Space, after: int) -> Iterator[tuple[list[int], Floats]]:
    """Batches of the ids and values of a space's vectors, in order of id."""
    query = sa.select(mark_vectors.c.id, mark_vectors.c.vector).where(_after(space, after))
    for rows in db.execute(query.order_by(mark_vectors.c.id)).partitions(_BATCH):
        yield as_matrix(rows, space)


def removed_ids(db: sa.Connection, space: Space, limit: int | None = None) -> list[int]:
    """The vectors deleted since the last refresh."""
    query = sa.select(removed_vectors.c.vector_id).where(removed_vectors.c.space_id == space.id)
    return list(db.scalars(query.limit(limit)))


def refresh(catalog: Catalog) -> None:
    """Write a new file for each space with deleted vectors, or with too many to compare exactly."""
    if catalog.file:
        with catalog.reading() as db:
            every = all_spaces(db)
        for space in every:
            _refresh(catalog, space)


def _refresh(catalog: Catalog, space: Space) -> None:
    with catalog.reading() as db:
        removed = removed_ids(db, space)
        mapped = view(catalog, space)
        blanks = space.index_blanks + len(removed)
        keep = mapped is not None and blanks <= _MOST_BLANKS * len(mapped)
        last = space.indexed_up_to if keep else 0
        many = (db.scalar(sa.select(sa.func.count()).where(_after(space, last))) or 0) > MOST_UNINDEXED
        if not (many or removed or (space.index_file and not keep)):
            return
        index = _restore(catalog, space, mapped=False) if keep else None
        if index is None:
            index, last, blanks = _empty(space) if many else None, 0, 0
        else:
            _blank_out(index, removed)
        if index is not None:
            for ids, vectors in vectors_after(db, space, last):
                index.add(np.array(ids, np.uint64), vectors, threads=os.cpu_count() or 1)
                last = ids[-1]
    _publish(catalog, space, index, last, blanks, removed)


def _blank_out(index: "Index", removed: list[int]) -> None:
    # Removal alone leaves a vector's values in the file; the next addition overwrites them.
    for key in removed:
        if index.remove(key):
            index.add(key, np.zeros(index.ndim, np.float32))


def _publish(
    catalog: Catalog, space: Space, index: "Index | None", last: int, blanks: int, removed: list[int]
) -> None:
    folder, name = _folder(catalog), f"{space.id}-{secrets.token_hex(8)}.usearch"
    partial = folder / f"{name}.partial"
    if index is not None:
        folder.mkdir(exist_ok=True)
        index.save(str(partial))
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
    with catalog.writing() as db:
        unchanged = (spaces.c.id == space.id, spaces.c.index_file.is_not_distinct_from(space.index_file))
        values = {
            "index_file": None if index is None else name,
            "indexed_up_to": last,
            "index_blanks": blanks,
        }
        if db.execute(spaces.update().where(*unchanged).values(values)).rowcount:
            for old in folder.glob(f"{space.id}-*.usearch"):
                old.unlink()
            if index is not None:
                partial.rename(folder / name)
            done = removed_vectors.delete().where(removed_vectors.c.vector_id == sa.bindparam("done"))
            for_each(db, done, ({"done": id_} for id_ in removed))
    partial.unlink(missing_ok=True)
    for other in folder.glob("*.partial"):
        with suppress(FileNotFoundError):
            if other.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                other.unlink()


def _empty(space: Space) -> "Index":
    from usearch.index import Index

    return Index(ndim=space.dimensions, metric="ip", dtype="f16", connectivity=16, expansion_add=64)


def _restore(catalog: Catalog, space: Space, mapped: bool) -> "Index | None":
    if not space.index_file:
        return None
    index, path = _empty(space), str(_folder(catalog) / space.index_file)
    try:
        (index.view if mapped else index.load)(path)
    except (RuntimeError, ValueError, OSError):
        return None
    return index


def _folder(catalog: Catalog) -> Path:
    assert catalog.file
    return catalog.file.with_name(f"{catalog.file.stem}-index")


def _after(space: Space, id_: int) -> sa.ColumnElement[bool]:
    return (mark_vectors.c.space_id == space.id) & (mark_vectors.c.id > id_)
