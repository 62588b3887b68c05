"""Sorted mail that was learnt from, and each version of what was learnt."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Integer, LargeBinary, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables

# `version` is the first that learnt from a file. `recognised` is null until the file is given to a sender.
sorted_mail = Table(
    "sorted_mail",
    tables,
    required("sha256", Text, primary_key=True),
    required("department", Text),
    Column("sender", Text, index=True),
    required("lines", JSON),
    required("created_at", Double),
    Column("source", Text),
    Column("fingerprint", Text, index=True),
    Column("type", Text),
    Column("unit", Text),
    Column("version", Integer),
    Column("recognised", Boolean),
    Column("reading", LargeBinary),
)

# Which sorted files gave a clue or a sample. It goes when the last of them does.
sorted_evidence = Table(
    "sorted_evidence",
    tables,
    owner("sha256", Text, "sorted_mail.sha256", index=True),
    Column("clue_id", Serial, sa.ForeignKey("clues.id", ondelete="CASCADE"), index=True),
    Column("sample_id", Text, sa.ForeignKey("samples.id", ondelete="CASCADE"), index=True),
)

# The digests of other files that something was learnt from, which a trial keeps out of its estimate.
learnt_files = Table(
    "learnt_files",
    tables,
    required("digest", Text, index=True),
    Column("sender_id", Serial, sa.ForeignKey("senders.id", ondelete="CASCADE"), index=True),
)

# `erasures` is the count of erased examples when the fit began. If that has risen, the version is stale.
learnt = Table(
    "learnt",
    tables,
    required("version", Integer, primary_key=True, autoincrement=False),
    required("in_force", Boolean),
    required("follows_decisions", Boolean),
    required("report", JSON),
    required("model", LargeBinary),
    required("created_by", Text),
    required("created_at", Double),
    required("erasures", Integer, server_default="0"),
)

# The departments that each version would give its senders.
learnt_departments = Table(
    "learnt_departments",
    tables,
    owner("version", Integer, "learnt.version", primary_key=True, autoincrement=False),
    owner("sender_id", Serial, "senders.id", primary_key=True, autoincrement=False, index=True),
    required("department", Text),
)

# The department that learning last gave a sender. Once it is `overruled`, learning leaves it alone.
learnt_senders = Table(
    "learnt_senders",
    tables,
    owner("sender_id", Serial, "senders.id", primary_key=True, autoincrement=False),
    Column("department", Text),
    required("overruled", Boolean),
)
