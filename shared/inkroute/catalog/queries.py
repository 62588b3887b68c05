"""Short forms of the statements that every subject needs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from functools import lru_cache
from typing import Any

import sqlalchemy as sa


def select_fields(table: sa.Table, record: type[Any]) -> sa.Select[*tuple[Any, ...]]:
    """The columns that a dataclass has as its fields, in its order."""
    return sa.select(*(table.c[field.name] for field in fields(record)))


def any_row(db: sa.Connection, *conditions: sa.ColumnElement[bool]) -> bool:
    return bool(db.scalar(sa.select(sa.exists().where(*conditions))))


def as_dict(db: sa.Connection, query: sa.Executable) -> dict[Any, Any]:
    """The second column by the first."""
    return {row[0]: row[1] for row in db.execute(query)}


def is_serial(number: int) -> bool:
    """Whether a row can have this id. The drivers refuse a larger number with an error of their own."""
    return 0 < number < 2**63


def for_each(db: sa.Connection, statement: sa.Executable, rows: Iterable[Mapping[str, Any]]) -> None:
    """Run a statement with each row as its parameters. Given no rows, SQLAlchemy would run it once."""
    if listed := list(rows):
        db.execute(statement, listed)


def distinct_values(db: sa.Connection, column: sa.Column[str]) -> Iterator[str]:
    """The few values of an indexed column of many rows, one look-up each. DISTINCT reads every row."""
    value = db.scalar(sa.select(sa.func.min(column)))
    while value is not None:
        yield value
        value = db.scalar(sa.select(sa.func.min(column)).where(column > value))


def insert_new(db: sa.Connection, table: sa.Table, **values: Any) -> bool:
    """Insert a row unless one with the same unique value exists; say whether it was inserted."""
    computed = {name: value for name, value in values.items() if isinstance(value, sa.ColumnElement)}
    plain = {name: value for name, value in values.items() if name not in computed}
    return db.execute(_insert_new(db.dialect.name, table, **computed), plain).first() is not None


@lru_cache(maxsize=32)
def _insert_new(dialect: str, table: sa.Table, **computed: Any) -> sa.Executable:
    """The INSERT ... ON CONFLICT DO NOTHING. The cache hits if `computed` holds constants such as `NOW`."""
    if dialect == "sqlite":
        from sqlalchemy.dialects.sqlite import insert
    else:
        from sqlalchemy.dialects.postgresql import insert  # type: ignore[assignment]

    return insert(table).values(computed).on_conflict_do_nothing().returning(*table.primary_key)
