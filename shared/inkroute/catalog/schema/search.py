"""The words of pages and the descriptors of marks, for search."""

import sqlalchemy as sa
from sqlalchemy import (
    BigInteger,
    Column,
    Index,
    Integer,
    LargeBinary,
    Table,
)

from inkroute.catalog.columns import Serial, Text, Vector
from inkroute.catalog.schema.base import owner, required, tables

# The index on it, `page_words_index`, differs between the databases. The migration makes it.
page_words = Table(
    "page_words",
    tables,
    required("id", Serial, primary_key=True),
    owner("document_id", Text, "documents.id"),
    required("page", Integer),
    required("words", Text),
    sa.UniqueConstraint("document_id", "page"),
)

spaces = Table(
    "spaces",
    tables,
    required("id", Integer, primary_key=True),
    required("kind", Text),
    required("model", Text),
    required("dimensions", Integer),
    Column("index_file", Text),
    required("indexed_up_to", BigInteger),
    required("index_blanks", BigInteger),
    sa.UniqueConstraint("kind", "model"),
)

mark_vectors = Table(
    "mark_vectors",
    tables,
    required("id", Serial, primary_key=True),
    owner("mark_id", Serial, "marks.id", unique=True),
    owner("space_id", Integer, "spaces.id"),
    required("vector", Vector),
    Index(None, "space_id", "id"),
    sqlite_autoincrement=True,
)

mark_descriptors = Table(
    "mark_descriptors",
    tables,
    owner("vector_id", Serial, "mark_vectors.id", primary_key=True, autoincrement=False),
    required("data", LargeBinary),
)

# On SQLite a trigger notes here each deleted vector that an index file may still hold.
removed_vectors = Table(
    "removed_vectors",
    tables,
    required("vector_id", Serial, primary_key=True, autoincrement=False),
    owner("space_id", Integer, "spaces.id"),
)
