"""Documents, what was read of them and decided about them, and the work and deliveries still owed."""

import sqlalchemy as sa
from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    PrimaryKeyConstraint,
    Table,
)

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import DEPARTMENT, flag, link, owner, required, tables
from inkroute.pages import PAGING

documents = Table(
    "documents",
    tables,
    required("id", Text, primary_key=True),
    required("sha256", Text, server_default="", index=True),
    required("copy_key", Text),
    Column("duplicate_of", Text, index=True),
    required("source", Text),
    required("size", BigInteger),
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
    flag("reroute_due", index=True),
    required("reading_depth", Integer, server_default="0"),
    required("postponed", Integer, server_default="0"),
    sa.UniqueConstraint("copy_key", name="documents_sha256_uq"),
    Column("type", Text),
    Column("fields", JSON(none_as_null=True)),
    Column("corrected", JSON(none_as_null=True)),
    Column("bill_key", BigInteger, index=True),
    flag("urgent"),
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
    flag("blank"),
    flag("separator"),
    flag("opens"),
    Column("cues", JSON(none_as_null=True)),
    Column("text", JSON(none_as_null=True)),
    flag("is_read"),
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
    Column("gallery_revision", BigInteger),
    Column("match_name", Text),
    Column("match_score", Double),
    required("candidates", JSON),
    required("doubtful", Boolean),
    Column("sample_id", Text),
    Column("named_by", Text),
    Column("text", Text),
    flag("weak"),
    flag("deferred"),
    sa.UniqueConstraint("document_id", "page", "position"),
    Index(None, "deferred", "kind", "id"),
    Index(None, "match_name", "document_id"),
    sqlite_autoincrement=True,
)

messages = Table(
    "messages",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("position", Integer, primary_key=True),
    required("content", JSON),
)

# `state` is `proposed` for a file that is only held, `pending` until the part is a document, then `stored`.
# A stored part without a document was deleted.
parts = Table(
    "parts",
    tables,
    owner("file_id", Text, "documents.id", primary_key=True),
    required("first_page", Integer, primary_key=True),
    required("pages", JSON),
    required("sure", Boolean),
    required("state", Text),
    link("document_id", Text, "documents.id", "SET NULL"),
)

# What the cover of a routed document says.
# `key` is a hash that equal values share, and `version` is that of the readers.
facts = Table(
    "facts",
    tables,
    required("id", Serial, primary_key=True),
    owner("document_id", Text, "documents.id", index=True),
    required("page", Integer),
    required("kind", Text),
    required("value", Text),
    required("role", Text),
    required("box", JSON),
    required("key", BigInteger),
    required("version", Integer),
    sqlite_autoincrement=True,
)

# Each is a copy of the entry as it was when the mail was routed.
found_references = Table(
    "found_references",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("position", Integer, primary_key=True, autoincrement=False),
    required("reference", Text),
    required("department", Text),
    required("details", JSON),
    Column("page", Integer),
    Column("box", JSON(none_as_null=True)),
)

# What ties the mail in review to the `changes` that can affect it.
waiting_keys = Table(
    "waiting_keys",
    tables,
    required("key", BigInteger, index=True),
    owner("document_id", Text, "documents.id"),
    PrimaryKeyConstraint("document_id", "key"),
)

# What people decided about a document. Unlike the audit trail, it is deleted with the document.
history = Table(
    "history",
    tables,
    required("id", Serial, primary_key=True),
    owner("document_id", Text, "documents.id", index=True),
    required("at", Double),
    required("actor", Text),
    required("action", Text),
    Column("before", Text),
    Column("after", Text),
    required("because", JSON),
    required("was_automatic", Boolean),
    Column("note", Text),
    Index(None, "action", "document_id"),
    sqlite_autoincrement=True,
)

# No foreign key: the news of a deletion outlives the document. `outbox.remove` removes the other events.
deliveries = Table(
    "deliveries",
    tables,
    required("event_id", Text, primary_key=True),
    required("document_id", Text, index=True),
    required("destination", Text),
    required("state", Text),
    required("attempts", Integer),
    required("due_at", Double),
    Column("error", Text),
    required("created_at", Double),
    Column("finished_at", Double),
    required("event", Text, server_default="document.routed"),
    required("number", Integer, server_default="0"),
    flag("superseded"),
    Column("detail", JSON(none_as_null=True)),
    flag("sending"),
    Index(None, "state", "due_at"),
)

# Each recent automatic delivery, and what a check found. A row has no word of the mail, and outlives it.
spot_checks = Table(
    "spot_checks",
    tables,
    required("id", Serial, primary_key=True),
    Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), unique=True),
    required("department", Text),
    required("routed_at", Double, index=True),
    required("lot", Double, index=True),
    flag("moved"),
    Column("offered_to", Text),
    Column("offered_at", Double),
    flag("confirmed"),
    required("answers", Integer, server_default="0"),
    Column("checked_by", Text),
    Column("checked_at", Double, index=True),
    # When this was checked, every lot below `depth` had been reached: in the departments of `reach`, or
    # without any in all, among the mail routed after `since`.
    Column("depth", Double),
    Column("reach", JSON(none_as_null=True), info=DEPARTMENT),
    Column("since", Double),
    sqlite_autoincrement=True,
)
