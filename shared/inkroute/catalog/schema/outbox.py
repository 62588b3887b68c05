"""The deliveries that are owed or done."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Index, Integer, Table

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import required, tables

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
    required("superseded", Boolean, server_default=sa.false()),
    Column("detail", JSON(none_as_null=True)),
    required("sending", Boolean, server_default=sa.false()),
    Index(None, "state", "due_at"),
)
