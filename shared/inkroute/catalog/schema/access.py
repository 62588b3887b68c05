"""Who may do what, and who did."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Index, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables

api_keys = Table(
    "api_keys",
    tables,
    required("id", Text, primary_key=True),
    required("name", Text),
    required("role", Text),
    required("key_hash", Text, unique=True),
    required("created_at", Double),
    Column("revoked_at", Double),
    Column("departments", JSON(none_as_null=True)),
    required("own_mail", Boolean, server_default=sa.false()),
)

# Who sent a document that someone else had already sent.
resubmissions = Table(
    "resubmissions",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("actor", Text, primary_key=True, index=True),
)

sessions = Table(
    "sessions",
    tables,
    required("token_hash", Text, primary_key=True),
    required("key_hash", Text),
    required("expires_at", Double),
)

person_sessions = Table(
    "person_sessions",
    tables,
    required("token_hash", Text, primary_key=True),
    required("name", Text),
    required("groups", JSON),
    required("expires_at", Double),
)

# `sender` is the present name, in folded case, of the sender whom an entry names.
audit = Table(
    "audit",
    tables,
    required("id", Serial, primary_key=True),
    required("at", Double),
    required("actor", Text),
    required("action", Text),
    required("subject", Text),
    required("detail", JSON),
    Column("sender", Text, index=True),
    Index(None, "subject", "id"),
    Index(None, "actor", "id"),
    Index(None, "action", "id"),
    sqlite_autoincrement=True,
)
