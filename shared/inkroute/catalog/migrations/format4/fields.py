"""A document's type, fields and urgency, and what a file states of itself."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.add_column("pages", sa.Column("stated", sa.JSON))
    op.add_column("documents", sa.Column("type", sa.Text))
    op.add_column("documents", sa.Column("fields", sa.JSON))
    op.add_column("documents", sa.Column("urgent", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("documents", sa.Column("corrected", sa.JSON))
    op.add_column("documents", sa.Column("bill_key", sa.BigInteger))
    op.create_index("documents_bill_key_ix", "documents", ["bill_key"])
    op.create_index("documents_type_id_ix", "documents", ["type", "id"])
    op.create_index("documents_urgent_status_id_ix", "documents", ["urgent", "status", "id"])
