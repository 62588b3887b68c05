"""How each document was paged, and the messages in it."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.add_column("documents", sa.Column("paging", sa.Integer))
    # Only format 1 stored a page with no text, and only format 3 a reading depth. Format 1 had no `check`.
    op.execute(
        "UPDATE documents SET paging = CASE "
        "WHEN EXISTS (SELECT 1 FROM pages p WHERE p.document_id = documents.id AND p.text IS NULL) THEN 1 "
        "WHEN reading_depth > 0 THEN 3 WHEN split = 'check' AND page_count > 1 THEN 2 END"
    )
    op.create_table(
        "messages",
        sa.Column("document_id", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("document_id", "position", name="messages_pk"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="messages_document_id_fk", ondelete="CASCADE"
        ),
    )
