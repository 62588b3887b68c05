"""The departments, and the names that they had before.

Other tables hold a department's name, as the user's files and programs do. A rename or a merge reaches every
column that is called `department`, or that has `info=DEPARTMENT`.
"""

import sqlalchemy as sa
from sqlalchemy import Boolean, Column, Double, Integer, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import required, tables

# One that is not `declared` was made by naming it, perhaps by a slip of the keyboard.
departments = Table(
    "departments",
    tables,
    required("id", Serial, primary_key=True),
    required("name", Text, unique=True),
    required("closed", Boolean, server_default=sa.false()),
    required("declared", Boolean, server_default=sa.false()),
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
