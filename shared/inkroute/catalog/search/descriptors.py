"""The descriptors of stored marks. A mark has one, in the space of the model that made it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sqlalchemy as sa

from inkroute.catalog.queries import insert_new
from inkroute.catalog.schema.mail import documents, marks
from inkroute.catalog.schema.search import mark_descriptors, mark_vectors, spaces
from inkroute.names import Kind
from inkroute.recognition.packing import pack, unpack
from inkroute.values import Descriptor, Floats

SKETCH = "sketch"
"""The one array of a summary, which stands in the catalog for a descriptor in the object store."""

_WIDEST_HNSW = 2000
_GENERATION = re.compile(r"(\D+)-(\d+)")
_SPACE_OF_MARK = sa.select(mark_vectors.c.space_id).where(mark_vectors.c.mark_id == sa.bindparam("mark"))
_ADD_VECTOR, _ADD = mark_vectors.insert().returning(mark_vectors.c.id), mark_descriptors.insert()
_OF_MARKS = (
    sa.select(mark_vectors.c.mark_id, mark_descriptors.c.data)
    .join_from(mark_vectors, mark_descriptors)
    .where(mark_vectors.c.mark_id.in_(sa.bindparam("marks")))
)


@dataclass(frozen=True)
class Space:
    """The vectors that one model gives to one kind of mark, which alone can be compared."""

    id: int
    kind: Kind
    model: str
    dimensions: int
    index_file: str | None
    indexed_up_to: int
    index_blanks: int


def all_spaces(db: sa.Connection) -> list[Space]:
    return [Space(*row) for row in db.execute(sa.select(spaces))]


def find_space(db: sa.Connection, kind: Kind, model: str) -> Space | None:
    return next((each for each in all_spaces(db) if (each.kind, each.model) == (kind, model)), None)


def add_space(db: sa.Connection, kind: Kind, model: str, dimensions: int) -> Space:
    """Find or make a space. Give it a transaction of its own: making an index locks the table."""
    new = insert_new(
        db, spaces, kind=kind, model=model, dimensions=dimensions, indexed_up_to=0, index_blanks=0
    )
    space = find_space(db, kind, model)
    assert space
    if new:
        create_hnsw(db, space)
    return space


def create_hnsw(db: sa.Connection, space: Space) -> None:
    if db.dialect.name == "postgresql" and space.dimensions <= _WIDEST_HNSW:
        db.exec_driver_sql(
            f"CREATE INDEX mark_vectors_hnsw_{space.id} ON mark_vectors USING hnsw "
            f"((vector::vector({space.dimensions})) vector_ip_ops) WHERE space_id = {space.id}"
        )


def put(db: sa.Connection, mark: int, space: int, descriptor: Descriptor) -> None:
    """Give a mark this summary, unless it has one of the same space."""
    known = db.scalar(_SPACE_OF_MARK, {"mark": mark})
    if known == space:
        return
    if known is not None:
        db.execute(mark_vectors.delete().where(mark_vectors.c.mark_id == mark))
    row = {"mark_id": mark, "space_id": space, "vector": descriptor.vectors[0]}
    vector = db.scalar(_ADD_VECTOR, row)
    # Half precision keeps the row under the 2 kB at which PostgreSQL moves it to a second table.
    halved = replace(descriptor, vectors=descriptor.vectors.astype(np.float16))
    db.execute(_ADD, {"vector_id": vector, "data": pack(halved)})


def of_marks(db: sa.Connection, ids: Sequence[int], model: str) -> dict[int, Descriptor]:
    """The summaries of those marks that this model described."""
    found = {mark: unpack(data) for mark, data in db.execute(_OF_MARKS, {"marks": list(ids)})}
    return {mark: descriptor for mark, descriptor in found.items() if descriptor.model == model}


def outdated(db: sa.Connection, kind: Kind, model: str, limit: int, skip: Sequence[int] = ()) -> list[int]:
    """Marks that another model described."""
    query = sa.select(mark_vectors.c.mark_id).where(
        _other(db, kind, model), mark_vectors.c.mark_id.not_in(skip)
    )
    return list(db.scalars(query.limit(limit)))


def count_outdated(db: sa.Connection, kind: Kind, model: str) -> int:
    return db.scalar(sa.select(sa.func.count()).where(_other(db, kind, model))) or 0


def superseded(db: sa.Connection, kind: Kind, model: str, limit: int) -> list[int]:
    """Marks that an earlier generation of this model described."""
    earlier = [each.id for each in all_spaces(db) if each.kind == kind and _precedes(each.model, model)]
    query = sa.select(mark_vectors.c.mark_id).where(mark_vectors.c.space_id.in_(earlier))
    return list(db.scalars(query.limit(limit))) if earlier else []


def unnamed(
    db: sa.Connection, space: Space, limit: int, before: int | None = None, in_review: bool = False
) -> tuple[list[int], Floats]:
    """The ids and vectors of marks with no name, newest first. `before` is the last id already seen."""
    query = sa.select(marks.c.id, mark_vectors.c.vector).join_from(marks, mark_vectors)
    query = query.where(
        mark_vectors.c.space_id == space.id, marks.c.match_name.is_(None), marks.c.named_by.is_(None)
    )
    if in_review:
        query = query.join(documents).where(documents.c.status == "review")
    if before is not None:
        query = query.where(marks.c.id < before)
    return as_matrix(db.execute(query.order_by(marks.c.id.desc()).limit(limit)).all(), space)


def as_matrix(rows: Sequence[Any], space: Space) -> tuple[list[int], Floats]:
    """Rows of (id, vector) as the ids and one matrix."""
    matrix = np.array([vector for _, vector in rows], np.float32).reshape(-1, space.dimensions)
    return [id_ for id_, _ in rows], matrix


def _precedes(model: str, later: str) -> bool:
    first, second = _GENERATION.match(model), _GENERATION.match(later)
    return bool(first and second and first[1] == second[1] and int(first[2]) < int(second[2]))


def _other(db: sa.Connection, kind: Kind, model: str) -> sa.ColumnElement[bool]:
    others = [each.id for each in all_spaces(db) if each.kind == kind and each.model != model]
    return mark_vectors.c.space_id.in_(others)
