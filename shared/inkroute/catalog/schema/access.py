"""Who may do what, and what is remembered of mail servers between starts."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Double,
    Table,
)

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import flag, owner, required, tables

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
    flag("own_mail"),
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

# Every message below `next_uid` has been taken, but for those in `waiting_messages`.
mailboxes = Table(
    "mailboxes",
    tables,
    required("address", Text, primary_key=True),
    required("validity", BigInteger),
    required("next_uid", BigInteger),
)

waiting_messages = Table(
    "waiting_messages",
    tables,
    owner("address", Text, "mailboxes.address", primary_key=True),
    required("uid", BigInteger, primary_key=True),
)

refresh_tokens = Table(
    "refresh_tokens", tables, required("name", Text, primary_key=True), required("sealed", Text)
)
