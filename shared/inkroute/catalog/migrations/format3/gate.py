"""A route's confidence and reasons for care, and the list of recipients."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.add_column("documents", sa.Column("confidence", sa.Double))
    op.add_column("documents", sa.Column("holds", sa.JSON))
    op.create_table(
        "recipients",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("department", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="recipients_pk"),
        sa.UniqueConstraint("key", name="recipients_key_uq"),
        sqlite_autoincrement=True,
    )
    op.execute("INSERT INTO counters VALUES ('recipients', 0)")
