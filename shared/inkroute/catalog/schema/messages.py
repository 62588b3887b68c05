"""The messages in a stored file, with their text."""

from sqlalchemy import JSON, Integer, Table

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import owner, required, tables

messages = Table(
    "messages",
    tables,
    owner("document_id", Text, "documents.id", primary_key=True),
    required("position", Integer, primary_key=True),
    required("content", JSON),
)
