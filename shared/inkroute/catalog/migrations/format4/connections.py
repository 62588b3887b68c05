"""How far each mailbox has been taken, and the newest refresh tokens."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.create_table(
        "mailboxes",
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("validity", sa.BigInteger, nullable=False),
        sa.Column("next_uid", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("address", name="mailboxes_pk"),
    )
    op.create_table(
        "waiting_messages",
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("uid", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("address", "uid", name="waiting_messages_pk"),
        sa.ForeignKeyConstraint(
            ["address"], ["mailboxes.address"], name="waiting_messages_address_fk", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "refresh_tokens",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sealed", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("name", name="refresh_tokens_pk"),
    )
