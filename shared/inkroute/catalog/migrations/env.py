"""Run by Alembic, on the connection that `upgrade` hands over."""

from alembic import context

from inkroute.catalog.schema import tables

# The tables are given only for the pattern by which keys and indexes are named.
connection = context.config.attributes["connection"]
context.configure(connection=connection, target_metadata=tables, transactional_ddl=True)
context.run_migrations()
