"""The people and units whose mail has a department of its own."""

from sqlalchemy import Double, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import required, tables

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
