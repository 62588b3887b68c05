"""References, senders' own ids and listed evidence, and several recipients of one name."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    _references()
    op.add_column("senders", sa.Column("own_id", sa.Text))
    op.create_index("senders_own_id_ix", "senders", ["own_id"])
    op.add_column("documents", sa.Column("sender_own_id", sa.Text))
    op.add_column("clues", sa.Column("listed", sa.Boolean, nullable=False, server_default=sa.false()))
    with op.batch_alter_table("recipients", table_kwargs={"sqlite_autoincrement": True}) as recipients:
        recipients.drop_constraint("recipients_key_uq", type_="unique")
    op.create_index("recipients_key_ix", "recipients", ["key"])


def _references() -> None:
    op.create_table(
        "listed_references",
        sa.Column("shape", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("since", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("until", sa.Integer),
        sa.Column("edited", sa.Integer, nullable=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("department", sa.Text, nullable=False),
        sa.Column("details", sa.Text, nullable=False),
        sa.Column("kind", sa.Text),
        sa.PrimaryKeyConstraint("shape", "key", "since", name="listed_references_pk"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reference_patterns",
        sa.Column("pattern", sa.Text, nullable=False),
        sa.Column("entries", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("pattern", name="reference_patterns_pk"),
    )
    op.create_table(
        "found_references",
        sa.Column("document_id", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("department", sa.Text, nullable=False),
        sa.Column("details", sa.JSON, nullable=False),
        sa.Column("page", sa.Integer),
        sa.Column("box", sa.JSON),
        sa.PrimaryKeyConstraint("document_id", "position", name="found_references_pk"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="found_references_document_id_fk", ondelete="CASCADE"
        ),
    )
    op.execute("INSERT INTO counters VALUES ('references begun', 0), ('references in force', 0)")
