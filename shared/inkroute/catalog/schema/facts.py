"""What the cover of each routed document says."""

from sqlalchemy import JSON, BigInteger, Integer, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables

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
