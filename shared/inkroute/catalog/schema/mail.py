"""Documents, their pages and marks, and the work still to do on them."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Index, Integer, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables
from inkroute.pages import PAGING

documents = Table(
    "documents",
    tables,
    required("id", Text, primary_key=True),
    required("sha256", Text, server_default="", index=True),
    required("copy_key", Text),
    Column("duplicate_of", Text, index=True),
    required("source", Text),
    required("size", sa.BigInteger),
    required("page_count", Integer),
    Column("paging", Integer, default=PAGING),
    required("metadata", JSON),
    required("search_text", Text),
    required("bulk", Boolean),
    required("submitted_by", Text),
    required("status", Text),
    required("revision", Integer),
    Column("error_code", Text),
    Column("error_message", Text),
    Column("destination", Text),
    Column("rule", Text),
    Column("because", JSON(none_as_null=True)),
    Column("rules_version", Integer),
    Column("versions", JSON(none_as_null=True)),
    Column("decided_by", Text),
    required("created_at", Double, index=True),
    required("started_at", Double),
    Column("finished_at", Double),
    Column("suggested", Text),
    Column("confidence", Double),
    Column("holds", JSON(none_as_null=True)),
    Column("sender", Text),
    Column("sender_score", Double),
    Column("sender_because", JSON(none_as_null=True)),
    Column("sender_named_by", Text),
    Column("sender_own_id", Text),
    required("split", Text, server_default="none"),
    Column("file_id", Text, index=True),
    required("reroute_due", Boolean, server_default=sa.false(), index=True),
    required("reading_depth", Integer, server_default="0"),
    required("postponed", Integer, server_default="0"),
    sa.UniqueConstraint("copy_key", name="documents_sha256_uq"),
    Column("type", Text),
    Column("fields", JSON(none_as_null=True)),
    Column("corrected", JSON(none_as_null=True)),
    Column("bill_key", sa.BigInteger, index=True),
    required("urgent", Boolean, server_default=sa.false()),
    Index(None, "type", "id"),
    Index(None, "urgent", "status", "id"),
    Index(None, "sender", "id"),
    Index(None, "status", "id"),
    Index(None, "destination", "id"),
    Index(None, "destination", "finished_at"),
    Index(None, "status", "rules_version"),
    Index(None, "status", "finished_at"),
)

idempotency_keys = Table(
    "idempotency_keys",
    tables,
    required("key_hash", Text, primary_key=True),
    required("request_hash", Text),
    owner("document_id", Text, "documents.id", index=True),
)

steps = Table(
    "steps",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("stage", Text, primary_key=True),
    required("first_page", Integer, primary_key=True),
    required("last_page", Integer),
    required("bulk", Boolean),
    required("attempts", Integer),
    required("queued_at", Double),
    Column("lease_token", Text),
    Column("lease_until", Double),
    Index(None, "lease_until", "stage", "bulk", "queued_at"),
)

pages = Table(
    "pages",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("number", Integer, primary_key=True),
    required("width", Integer),
    required("height", Integer),
    required("blank", Boolean, server_default=sa.false()),
    required("separator", Boolean, server_default=sa.false()),
    required("opens", Boolean, server_default=sa.false()),
    Column("cues", JSON(none_as_null=True)),
    Column("text", JSON(none_as_null=True)),
    required("is_read", Boolean, server_default=sa.false()),
    Column("stated", JSON(none_as_null=True)),
)

marks = Table(
    "marks",
    tables,
    required("id", Serial, primary_key=True),
    owner("document_id", Text, "documents.id"),
    required("page", Integer),
    required("position", Integer),
    required("kind", Text),
    *(required(edge, Integer) for edge in ("x0", "y0", "x1", "y1", "turns")),
    required("score", Double),
    Column("shortlist", JSON(none_as_null=True)),
    Column("gallery_revision", sa.BigInteger),
    Column("match_name", Text),
    Column("match_score", Double),
    required("candidates", JSON),
    required("doubtful", Boolean),
    Column("sample_id", Text),
    Column("named_by", Text),
    Column("text", Text),
    required("weak", Boolean, server_default=sa.false()),
    required("deferred", Boolean, server_default=sa.false()),
    sa.UniqueConstraint("document_id", "page", "position"),
    Index(None, "deferred", "kind", "id"),
    Index(None, "match_name", "document_id"),
    sqlite_autoincrement=True,
)

counters = Table(
    "counters", tables, required("name", Text, primary_key=True), required("value", sa.BigInteger)
)

rules = Table(
    "rules",
    tables,
    required("version", Integer, primary_key=True, autoincrement=False),
    required("text", Text),
    required("created_by", Text),
    required("created_at", Double),
)

erasures = Table(
    "erasures",
    tables,
    required("document_id", Text, primary_key=True),
    required("due_at", Double, index=True),
    required("until", Double),
    Column("stack_id", Text, index=True),
)
