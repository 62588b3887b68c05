"""The third stored format: pages that are read whole and once."""

import importlib
import pkgutil

from inkroute.catalog.migrations import format3

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for subject in sorted(module.name for module in pkgutil.iter_modules(format3.__path__)):
        importlib.import_module(f"{format3.__name__}.{subject}").upgrade()
