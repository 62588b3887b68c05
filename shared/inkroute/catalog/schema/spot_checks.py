"""Each recent automatic delivery, and what a check found. A row has no word of the mail, and outlives it."""

import sqlalchemy as sa
from sqlalchemy import JSON, Boolean, Column, Double, Integer, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import DEPARTMENT, required, tables

spot_checks = Table(
    "spot_checks",
    tables,
    required("id", Serial, primary_key=True),
    Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), unique=True),
    required("department", Text),
    required("routed_at", Double, index=True),
    required("lot", Double, index=True),
    required("moved", Boolean, server_default=sa.false()),
    Column("offered_to", Text),
    Column("offered_at", Double),
    required("confirmed", Boolean, server_default=sa.false()),
    required("answers", Integer, server_default="0"),
    Column("checked_by", Text),
    Column("checked_at", Double, index=True),
    # When this was checked, every lot below `depth` had been reached: in the departments of `reach`, or
    # without any in all, among the mail routed after `since`.
    Column("depth", Double),
    Column("reach", JSON(none_as_null=True), info=DEPARTMENT),
    Column("since", Double),
    sqlite_autoincrement=True,
)
