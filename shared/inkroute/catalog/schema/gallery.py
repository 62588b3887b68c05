"""Enrolled samples, senders, and what discovery found."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Index, Integer, LargeBinary, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables

samples = Table(
    "samples",
    tables,
    required("id", Text, primary_key=True),
    required("kind", Text),
    required("name", Text),
    Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), index=True),
    required("is_new", Boolean, index=True),
    required("created_by", Text),
    required("created_at", Double),
    Index(None, "kind", "name", "id"),
    Index(None, "name"),
)

# Every name in `samples` has a row here. `own_id` is their number in the user's own list.
senders = Table(
    "senders",
    tables,
    required("id", Serial, primary_key=True),
    required("name", Text, unique=True),
    required("person", Boolean),
    Column("department", Text),
    required("created_by", Text),
    required("created_at", Double),
    Column("own_id", Text, index=True),
    sqlite_autoincrement=True,
)

# Printed evidence. A clue without a sender has a `standing`, and the words of a seal belong to its sample.
# A `listed` one came from an import, and the next import may replace it.
clues = Table(
    "clues",
    tables,
    required("id", Serial, primary_key=True),
    Column("sender_id", Serial, sa.ForeignKey("senders.id", ondelete="CASCADE"), index=True),
    required("kind", Text),
    required("value", Text),
    Column("sample_id", Text, sa.ForeignKey("samples.id", ondelete="CASCADE"), index=True),
    Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), index=True),
    required("created_by", Text),
    required("created_at", Double),
    Column("standing", Text),
    required("listed", Boolean, server_default=sa.false()),
    sqlite_autoincrement=True,
)

sample_crops = Table(
    "sample_crops",
    tables,
    owner("sample_id", Text, "samples.id", primary_key=True),
    required("png", LargeBinary),
)

sample_descriptors = Table(
    "sample_descriptors",
    tables,
    owner("sample_id", Text, "samples.id", primary_key=True),
    required("model", Text, primary_key=True),
    required("vector", LargeBinary),
    required("data", LargeBinary),
)

# What discovery last found. Once a group is named, its marks point to the sample and are not offered again.
grouped_marks = Table(
    "grouped_marks",
    tables,
    owner("mark_id", Serial, "marks.id", primary_key=True, autoincrement=False),
    required("kind", Text),
    required("group_id", Serial, index=True),
    required("position", Integer),
    Column("sample_id", Text, sa.ForeignKey("samples.id", ondelete="CASCADE"), index=True),
)

# The groups of marks that a person dismissed. Marks like them are not offered or learnt again.
dismissed_marks = Table(
    "dismissed_marks",
    tables,
    owner("mark_id", Serial, "marks.id", primary_key=True, autoincrement=False),
    required("group_id", Serial, index=True),
    required("position", Integer),
)

# Documents that discovery grouped by their print. A dismissed group stays, so that it is not offered again.
grouped_documents = Table(
    "grouped_documents",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("group_id", Text, index=True),
    required("position", Integer),
    required("clues", JSON),
    required("dismissed", Boolean),
)
