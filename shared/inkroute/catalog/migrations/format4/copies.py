"""The same bytes may be several documents, and a document may repeat another."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    # SQLite can drop a unique constraint only by rewriting the table, so the constraint keeps its column.
    op.execute("ALTER TABLE documents RENAME COLUMN sha256 TO copy_key")
    op.add_column("documents", sa.Column("sha256", sa.Text, nullable=False, server_default=""))
    op.execute("UPDATE documents SET sha256 = copy_key")
    op.add_column("documents", sa.Column("duplicate_of", sa.Text))
    for name in ("sha256", "duplicate_of"):
        op.create_index(f"documents_{name}_ix", "documents", [name])
