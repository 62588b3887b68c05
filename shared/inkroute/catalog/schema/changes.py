"""Changes to what mail is routed by, and what ties the mail in review to them."""

from sqlalchemy import JSON, BigInteger, Boolean, Column, PrimaryKeyConstraint, Table

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import owner, required, tables

changes = Table(
    "changes",
    tables,
    required("revision", BigInteger, primary_key=True, autoincrement=False),
    Column("sender", Text, index=True),
    Column("keys", JSON(none_as_null=True)),
    required("pending", Boolean, index=True),
)

waiting_keys = Table(
    "waiting_keys",
    tables,
    required("key", BigInteger, index=True),
    owner("document_id", Text, "documents.id"),
    PrimaryKeyConstraint("document_id", "key"),
)
