"""The stored marks whose vectors are nearest to a query's."""

import numpy as np
import sqlalchemy as sa

from inkroute.catalog.columns import vector_literal
from inkroute.catalog.database import Catalog
from inkroute.catalog.queries import as_dict
from inkroute.catalog.schema.search import mark_vectors
from inkroute.catalog.search import index_files
from inkroute.catalog.search.descriptors import Space, find_space
from inkroute.names import Kind
from inkroute.values import Descriptor, Floats

_DEEPEST_PGVECTOR_SEARCH = 1000


def nearest(catalog: Catalog, kind: Kind, query: Descriptor, size: int) -> list[int]:
    """The ids of the `size` marks nearest to any view of the query, nearest first."""
    with catalog.reading() as db:
        space = find_space(db, kind, query.model)
        if space is None:
            return []
        if not catalog.file:
            return _by_pgvector(db, space, query.vectors, size)
        index = index_files.view(catalog, space)
        # The file holds deleted vectors until it is next refreshed.
        asked = size + len(index_files.removed_ids(db, space, limit=size))
        similarity = index_files.search(index, query.vectors, asked) if index else {}
        # Whatever the index file does not cover yet is compared exactly.
        for ids, vectors in index_files.vectors_after(db, space, space.indexed_up_to if index else 0):
            scores = query.cosine_similarity(vectors)
            similarity |= {ids[row]: float(scores[row]) for row in np.argsort(-scores)[:size]}
        best = sorted(similarity, key=lambda id_: (-similarity[id_], id_))[:asked]
        vector = mark_vectors.c
        marks = as_dict(db, sa.select(vector.id, vector.mark_id).where(vector.id.in_(best)))
    return [marks[id_] for id_ in best if id_ in marks][:size]


def _by_pgvector(db: sa.Connection, space: Space, views: Floats, size: int) -> list[int]:
    depth = min(index_files.search_depth(size, len(views)), _DEEPEST_PGVECTOR_SEARCH)
    db.exec_driver_sql(f"SET LOCAL hnsw.ef_search = {depth}")
    db.exec_driver_sql("SET LOCAL hnsw.iterative_scan = relaxed_order")
    # The planner takes a partial index on an expression only if it sees both spelt out.
    distance = f"vector::vector({space.dimensions}) <#> probe::vector({space.dimensions})"
    query = sa.text(f"""
        SELECT mark_id FROM unnest(CAST(:probes AS vector[])) AS probe, LATERAL (
            SELECT mark_id, {distance} AS distance FROM mark_vectors
            WHERE space_id = {space.id} ORDER BY distance LIMIT :size
        ) AS near GROUP BY mark_id ORDER BY min(distance), mark_id LIMIT :size
    """)
    return list(db.scalars(query, {"probes": [vector_literal(view) for view in views], "size": size}))
