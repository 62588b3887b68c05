"""Stored facts, the standing of evidence that is nobody's, and names that were never seen in print."""

import sqlalchemy as sa
from alembic import op

_SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.add_column("clues", sa.Column("standing", sa.Text))
    op.execute("UPDATE clues SET standing = 'ignored' WHERE sender_id IS NULL")
    # Format 2 kept a given name whether or not it was printed, and learnt other lines only beside one that
    # was. Mail that lacks a sender's name now counts against them, so a sender by logo gets an alias.
    op.execute(
        "UPDATE clues SET kind = 'alias' WHERE kind = 'name' "
        "AND value IN (SELECT name FROM senders WHERE id = clues.sender_id) "
        "AND value IN (SELECT name FROM samples) "
        "AND sender_id NOT IN (SELECT sender_id FROM clues WHERE kind = 'line' AND sender_id IS NOT NULL)"
    )
    op.create_table(
        "facts",
        sa.Column("id", _SERIAL, nullable=False),
        sa.Column("document_id", sa.Text, nullable=False),
        sa.Column("page", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "value", "role")),
        sa.Column("box", sa.JSON, nullable=False),
        sa.Column("key", sa.BigInteger, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id", name="facts_pk"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="facts_document_id_fk", ondelete="CASCADE"
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("facts_document_id_ix", "facts", ["document_id"])
