"""The tables. Times are seconds since 1970. A change here needs a migration and a new `FORMAT`."""

# Tables link to each other by name, so all of them must be declared before any is used.
from inkroute.catalog.schema import access, directory, mail, records, search
from inkroute.catalog.schema.base import tables

__all__ = ["FORMAT", "access", "directory", "mail", "records", "search", "tables"]

FORMAT = 4
"""The version of all that is stored, and the number of the last migration."""
