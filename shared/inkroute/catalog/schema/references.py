"""The list of references, and those that were found in each document."""

from sqlalchemy import JSON, BigInteger, Column, Integer, Table

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import owner, required, tables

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
