"""The audit trail, legal holds, and what is left to erase or to count once mail is deleted."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Double,
    Index,
    Table,
)

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import SUMMED, link, required, tables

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

# Nothing cascades, so the database itself refuses to delete what is held.
legal_holds = Table(
    "legal_holds",
    tables,
    required("id", Serial, primary_key=True),
    link("document_id", Text, "documents.id", None),
    link("sender_id", Serial, "senders.id", None),
    required("reason", Text),
    required("created_by", Text),
    required("created_at", Double),
    sqlite_autoincrement=True,
)

erasures = Table(
    "erasures",
    tables,
    required("document_id", Text, primary_key=True),
    required("due_at", Double, index=True),
    required("until", Double),
    Column("stack_id", Text, index=True),
)

# Where the intake filed a document's file, under the watched folder. Without a document it is to be erased.
filed_copies = Table(
    "filed_copies",
    tables,
    required("id", Serial, primary_key=True),
    link("document_id", Text, "documents.id", "SET NULL"),
    required("folder", Text),
    required("size", BigInteger),
    required("sha256", Text),
    sqlite_autoincrement=True,
)

# Removed senders whose name is still to be taken out of other mail and of what was learnt.
removed_senders = Table("removed_senders", tables, required("name", Text, primary_key=True))

# What became of deleted mail, by the quarter of an hour of its receipt, which fits every time zone's days.
past_mail = Table(
    "past_mail",
    tables,
    required("received", Double, primary_key=True),
    required("department", Text, primary_key=True),
    required("submitted_by", Text, primary_key=True),
    required("outcome", Text, primary_key=True),
    required("documents", BigInteger, info=SUMMED),
)
