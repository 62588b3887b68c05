"""What all the tables share. The migrations use these kinds of column too, so they must not change."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import BigInteger, Column, Table

from inkroute.catalog.columns import Text

tables = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_name)s_fk",
        "uq": "%(table_name)s_%(column_0_N_name)s_uq",
        "ix": "%(table_name)s_%(column_0_N_name)s_ix",
    }
)

DEPARTMENT = {"department": True}
"""The `info` of a column that holds a department's name, or a JSON list of them, under another title."""
SUMMED = {"summed": True}
"""The `info` of a count that is added up when a merge of departments makes two rows one."""


def required(name: str, *type_and_links: Any, **options: Any) -> Column[Any]:
    return Column(name, *type_and_links, nullable=False, **options)


def flag(name: str, **options: Any) -> Column[Any]:
    """False unless it is set."""
    return required(name, sa.Boolean, server_default=sa.false(), **options)


def link(name: str, type_: Any, target: str, on_delete: str | None) -> Column[Any]:
    """A foreign key that may be null. It has an index, without which a deletion would read the table."""
    return Column(name, type_, sa.ForeignKey(target, ondelete=on_delete), index=True)


def owner(name: str, type_: Any, target: str, **options: Any) -> Column[Any]:
    """A required foreign key to `target`, with ON DELETE CASCADE."""
    return required(name, type_, sa.ForeignKey(target, ondelete="CASCADE"), **options)


# Revisions and switches, by name. Some rows serve as locks.
counters = Table("counters", tables, required("name", Text, primary_key=True), required("value", BigInteger))
