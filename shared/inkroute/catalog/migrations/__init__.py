"""Alembic migrations, numbered by the stored format that each one leads to."""

from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command, op
from alembic.config import Config


def upgrade(db: sa.Connection) -> None:
    """Bring the tables up to date, inside the caller's transaction."""
    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")


def add_columns(table: str, *columns: sa.Column[Any]) -> None:
    """With the index of each that has one."""
    for column in columns:
        op.add_column(table, column)


def add_index(table: str, *columns: str) -> None:
    op.create_index(None, table, columns)
