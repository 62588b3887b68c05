"""Alembic migrations, numbered by the stored format that each one leads to."""

import importlib
import pkgutil
from pathlib import Path
from types import ModuleType

import sqlalchemy as sa
from alembic import command
from alembic.config import Config


def upgrade(db: sa.Connection) -> None:
    """Bring the tables up to date, inside the caller's transaction."""
    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")


def upgrade_subjects(package: ModuleType, first: str | None = None) -> None:
    """Run the `upgrade` of each module of a format's package: `first`, then the others by name."""
    subjects = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    for subject in sorted(subjects, key=lambda name: name != first):
        importlib.import_module(f"{package.__name__}.{subject}").upgrade()
