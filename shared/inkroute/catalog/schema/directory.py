"""What mail is routed by: departments, senders and their samples, lists, rules and what was learnt."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    Table,
)

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import flag, link, owner, required, tables

# Other tables hold a department's name, as the user's files and programs do. A rename or a merge reaches
# every column that is called `department`, or that has `info=DEPARTMENT`.
# One that is not `declared` was made by naming it, perhaps by a slip of the keyboard.
departments = Table(
    "departments",
    tables,
    required("id", Serial, primary_key=True),
    required("name", Text, unique=True),
    flag("closed"),
    flag("declared"),
    Column("retention_days", Integer),
    required("created_by", Text),
    required("created_at", Double),
    sqlite_autoincrement=True,
)

# A former name still means its department, so the files that Inkroute cannot rewrite go on working.
former_names = Table(
    "former_names",
    tables,
    required("name", Text, primary_key=True),
    required("department", Text),
    required("merged", Boolean),
    required("created_at", Double),
)

samples = Table(
    "samples",
    tables,
    required("id", Text, primary_key=True),
    required("kind", Text),
    required("name", Text),
    link("document_id", Text, "documents.id", "SET NULL"),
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
    link("sender_id", Serial, "senders.id", "CASCADE"),
    required("kind", Text),
    required("value", Text),
    link("sample_id", Text, "samples.id", "CASCADE"),
    link("document_id", Text, "documents.id", "SET NULL"),
    required("created_by", Text),
    required("created_at", Double),
    Column("standing", Text),
    flag("listed"),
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
    link("sample_id", Text, "samples.id", "CASCADE"),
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

# Two people of one name have the same `key`.
recipients = Table(
    "recipients",
    tables,
    required("id", Serial, primary_key=True),
    required("name", Text),
    required("key", Text, index=True),
    required("department", Text),
    required("created_by", Text),
    required("created_at", Double),
    sqlite_autoincrement=True,
)

# A row counts from the import numbered `since` until the one numbered `until`. `edited` is the last import
# that had begun when the entry was set by itself. `details` is JSON.
listed_references = Table(
    "listed_references",
    tables,
    required("shape", Text, primary_key=True),
    required("key", Text, primary_key=True),
    required("since", Integer, primary_key=True, autoincrement=False),
    Column("until", Integer),
    required("edited", Integer),
    required("reference", Text),
    required("department", Text),
    required("details", Text),
    Column("kind", Text),
    sqlite_with_rowid=False,
)

# How many entries have each pattern of letters and digits.
reference_patterns = Table(
    "reference_patterns",
    tables,
    required("pattern", Text, primary_key=True),
    required("entries", BigInteger),
)

rules = Table(
    "rules",
    tables,
    required("version", Integer, primary_key=True, autoincrement=False),
    required("text", Text),
    required("created_by", Text),
    required("created_at", Double),
)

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
    link("clue_id", Serial, "clues.id", "CASCADE"),
    link("sample_id", Text, "samples.id", "CASCADE"),
)

# The digests of other files that something was learnt from, which a trial keeps out of its estimate.
learnt_files = Table(
    "learnt_files",
    tables,
    required("digest", Text, index=True),
    link("sender_id", Serial, "senders.id", "CASCADE"),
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

changes = Table(
    "changes",
    tables,
    required("revision", BigInteger, primary_key=True, autoincrement=False),
    Column("sender", Text, index=True),
    Column("keys", JSON(none_as_null=True)),
    required("pending", Boolean, index=True),
)
