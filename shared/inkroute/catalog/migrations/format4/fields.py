"""A document's type, fields and urgency, and what a file states of itself."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.add_column("pages", sa.Column("stated", sa.JSON))
    op.add_column("documents", sa.Column("type", sa.Text))
    op.add_column("documents", sa.Column("fields", sa.JSON))
    op.add_column("documents", sa.Column("urgent", sa.Boolean, nullable=False, server_default=sa.false()))
