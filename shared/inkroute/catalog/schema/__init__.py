"""The tables, a module for each subject. Times are seconds since 1970.

A change here needs a migration and a new `FORMAT`.
"""

import importlib
import pkgutil

from inkroute.catalog.schema.base import tables

__all__ = ["FORMAT", "tables"]

FORMAT = 4
"""The version of all that is stored, and the number of the last migration."""

# Tables link to each other by name, so all of them must be declared before any is used.
for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
