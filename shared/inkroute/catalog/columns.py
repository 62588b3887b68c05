"""The column types and the clock, which differ between SQLite and PostgreSQL."""

from datetime import UTC, datetime
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from inkroute.common.strings import storable

Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
"""SQLite numbers rows by itself only in an INTEGER column."""


class Text(sa.TypeDecorator[str]):
    """A text column that accepts any Python string: characters that a database refuses are replaced."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: sa.Dialect) -> str | None:
        return value and storable(value)


class Vector(sa.types.UserDefinedType[Any]):
    """pgvector's type on PostgreSQL, and little-endian float32 bytes on SQLite."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "vector"

    def bind_processor(self, dialect: sa.Dialect) -> Any:
        if dialect.name == "sqlite":
            return lambda vector: np.asarray(vector, "<f4").tobytes()
        return vector_literal

    def result_processor(self, dialect: sa.Dialect, coltype: object) -> Any:
        if dialect.name == "sqlite":
            return lambda data: np.frombuffer(data, "<f4")
        return lambda text: np.array(text[1:-1].split(","), np.float32)


@compiles(Vector, "sqlite")
def _vector_on_sqlite(*_: Any, **__: Any) -> str:
    return "BLOB"


def vector_literal(vector: Any) -> str:
    return f"[{','.join(f'{value:.9g}' for value in vector.tolist())}]"


class Now(FunctionElement[float]):
    """Seconds since 1970 by the database's clock, the one clock that all machines share."""

    type = sa.Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _now_on_sqlite(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Now, "postgresql")
def _now_on_postgresql(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


NOW = Now()


def iso(seconds: float | None) -> str | None:
    """A stored time as JSON shows it."""
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds")
