"""The tables. Times are seconds since 1970. A change here needs a migration and a new `FORMAT`."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Index, Integer, LargeBinary, Table

from inkroute.catalog.columns import Serial, Text, Vector

FORMAT = 1
"""The version of all that is stored, and the number of the last migration."""

tables = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_name)s_fk",
        "uq": "%(table_name)s_%(column_0_N_name)s_uq",
        "ix": "%(table_name)s_%(column_0_N_name)s_ix",
    }
)


def _required(name: str, *type_and_links: Any, **options: Any) -> Column[Any]:
    return Column(name, *type_and_links, nullable=False, **options)


def _owner(name: str, type_: Any, target: str, **options: Any) -> Column[Any]:
    """A link to the row whose deletion deletes this one."""
    return _required(name, type_, sa.ForeignKey(target, ondelete="CASCADE"), **options)


documents = Table(
    "documents",
    tables,
    _required("id", Text, primary_key=True),
    _required("sha256", Text, unique=True),
    _required("source", Text),
    _required("size", sa.BigInteger),
    _required("page_count", Integer),
    _required("metadata", JSON),
    _required("search_text", Text),
    _required("bulk", Boolean),
    _required("submitted_by", Text),
    _required("status", Text),
    _required("revision", Integer),
    Column("error_code", Text),
    Column("error_message", Text),
    Column("destination", Text),
    Column("rule", Text),
    Column("because", JSON(none_as_null=True)),
    Column("rules_version", Integer),
    Column("decided_by", Text),
    _required("created_at", Double, index=True),
    _required("started_at", Double),
    Column("finished_at", Double),
    Index(None, "status", "id"),
    Index(None, "destination", "id"),
    Index(None, "status", "rules_version"),
    Index(None, "status", "finished_at"),
)

idempotency_keys = Table(
    "idempotency_keys",
    tables,
    _required("key_hash", Text, primary_key=True),
    _required("request_hash", Text),
    _owner("document_id", Text, "documents.id", index=True),
)

steps = Table(
    "steps",
    tables,
    _owner("document_id", Text, "documents.id", primary_key=True),
    _required("stage", Text, primary_key=True),
    _required("first_page", Integer, primary_key=True),
    _required("last_page", Integer),
    _required("bulk", Boolean),
    _required("attempts", Integer),
    _required("queued_at", Double),
    Column("lease_token", Text),
    Column("lease_until", Double),
    Index(None, "lease_until", "stage", "bulk", "queued_at"),
)

pages = Table(
    "pages",
    tables,
    _owner("document_id", Text, "documents.id", primary_key=True),
    _required("number", Integer, primary_key=True),
    _required("width", Integer),
    _required("height", Integer),
)

marks = Table(
    "marks",
    tables,
    _required("id", Serial, primary_key=True),
    _owner("document_id", Text, "documents.id"),
    _required("page", Integer),
    _required("position", Integer),
    _required("kind", Text),
    *(_required(edge, Integer) for edge in ("x0", "y0", "x1", "y1", "turns")),
    _required("score", Double),
    Column("shortlist", JSON(none_as_null=True)),
    Column("gallery_revision", sa.BigInteger),
    Column("match_name", Text),
    Column("match_score", Double),
    _required("candidates", JSON),
    _required("doubtful", Boolean),
    Column("sample_id", Text),
    Column("named_by", Text),
    sa.UniqueConstraint("document_id", "page", "position"),
    Index(None, "match_name", "document_id"),
    sqlite_autoincrement=True,
)

spaces = Table(
    "spaces",
    tables,
    _required("id", Integer, primary_key=True),
    _required("kind", Text),
    _required("model", Text),
    _required("dimensions", Integer),
    Column("index_file", Text),
    _required("indexed_up_to", sa.BigInteger),
    _required("index_blanks", sa.BigInteger),
    sa.UniqueConstraint("kind", "model"),
)

mark_vectors = Table(
    "mark_vectors",
    tables,
    _required("id", Serial, primary_key=True),
    _owner("mark_id", Serial, "marks.id", unique=True),
    _owner("space_id", Integer, "spaces.id"),
    _required("vector", Vector),
    Index(None, "space_id", "id"),
    sqlite_autoincrement=True,
)

mark_descriptors = Table(
    "mark_descriptors",
    tables,
    _owner("vector_id", Serial, "mark_vectors.id", primary_key=True, autoincrement=False),
    _required("data", LargeBinary),
)

# On SQLite a trigger notes here each deleted vector that an index file may still hold.
removed_vectors = Table(
    "removed_vectors",
    tables,
    _required("vector_id", Serial, primary_key=True, autoincrement=False),
    _owner("space_id", Integer, "spaces.id"),
)

samples = Table(
    "samples",
    tables,
    _required("id", Text, primary_key=True),
    _required("kind", Text),
    _required("name", Text),
    Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), index=True),
    _required("is_new", Boolean, index=True),
    _required("created_by", Text),
    _required("created_at", Double),
    Index(None, "kind", "name", "id"),
)

sample_crops = Table(
    "sample_crops",
    tables,
    _owner("sample_id", Text, "samples.id", primary_key=True),
    _required("png", LargeBinary),
)

sample_descriptors = Table(
    "sample_descriptors",
    tables,
    _owner("sample_id", Text, "samples.id", primary_key=True),
    _required("model", Text, primary_key=True),
    _required("vector", LargeBinary),
    _required("data", LargeBinary),
)

# What discovery last found. Once a group is named, its marks point to the sample and are not offered again.
grouped_marks = Table(
    "grouped_marks",
    tables,
    _owner("mark_id", Serial, "marks.id", primary_key=True, autoincrement=False),
    _required("kind", Text),
    _required("group_id", Serial, index=True),
    _required("position", Integer),
    Column("sample_id", Text, sa.ForeignKey("samples.id", ondelete="CASCADE"), index=True),
)

counters = Table(
    "counters", tables, _required("name", Text, primary_key=True), _required("value", sa.BigInteger)
)

rules = Table(
    "rules",
    tables,
    _required("version", Integer, primary_key=True, autoincrement=False),
    _required("text", Text),
    _required("created_by", Text),
    _required("created_at", Double),
)

api_keys = Table(
    "api_keys",
    tables,
    _required("id", Text, primary_key=True),
    _required("name", Text),
    _required("role", Text),
    _required("key_hash", Text, unique=True),
    _required("created_at", Double),
    Column("revoked_at", Double),
)

sessions = Table(
    "sessions",
    tables,
    _required("token_hash", Text, primary_key=True),
    _required("key_hash", Text),
    _required("expires_at", Double),
)

audit = Table(
    "audit",
    tables,
    _required("id", Serial, primary_key=True),
    _required("at", Double),
    _required("actor", Text),
    _required("action", Text),
    _required("subject", Text),
    _required("detail", JSON),
    Index(None, "subject", "id"),
    sqlite_autoincrement=True,
)

deliveries = Table(
    "deliveries",
    tables,
    _required("event_id", Text, primary_key=True),
    _owner("document_id", Text, "documents.id", index=True),
    _required("destination", Text),
    _required("state", Text),
    _required("attempts", Integer),
    _required("due_at", Double),
    Column("error", Text),
    _required("created_at", Double),
    Column("finished_at", Double),
    Index(None, "state", "due_at"),
)

erasures = Table(
    "erasures",
    tables,
    _required("document_id", Text, primary_key=True),
    _required("due_at", Double, index=True),
    _required("until", Double),
)
