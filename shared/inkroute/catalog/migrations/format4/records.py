"""Retention by department, legal holds, and what erasure needs to reach every copy."""

from datetime import date
from pathlib import PurePosixPath

import sqlalchemy as sa
from alembic import op

_SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_FILED = sa.text(
    "SELECT id, source, size, sha256, created_at, page_count FROM documents "
    "WHERE submitted_by = 'intake:folder' AND file_id IS NULL"
)


def upgrade() -> None:
    op.add_column("departments", sa.Column("retention_days", sa.Integer))
    op.create_index("documents_destination_finished_at_ix", "documents", ["destination", "finished_at"])
    op.create_table(
        "removed_senders",
        sa.Column("name", sa.Text),
        sa.PrimaryKeyConstraint("name", name="removed_senders_pk"),
    )
    op.create_table(
        "past_mail",
        sa.Column("received", sa.Double),
        *(sa.Column(name, sa.Text) for name in ("department", "submitted_by", "outcome")),
        sa.Column("documents", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("received", "department", "submitted_by", "outcome", name="past_mail_pk"),
    )
    _legal_holds()
    _filed_copies()
    _deleted_parts()


def _legal_holds() -> None:
    op.create_table(
        "legal_holds",
        sa.Column("id", _SERIAL),
        sa.Column("document_id", sa.Text, sa.ForeignKey("documents.id", name="legal_holds_document_id_fk")),
        sa.Column("sender_id", _SERIAL, sa.ForeignKey("senders.id", name="legal_holds_sender_id_fk")),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="legal_holds_pk"),
        sqlite_autoincrement=True,
    )
    for name in ("document_id", "sender_id"):
        op.create_index(f"legal_holds_{name}_ix", "legal_holds", [name])


def _filed_copies() -> None:
    """A file that was taken earlier lies in the tray of the day on which it was stored."""
    document = sa.ForeignKey("documents.id", name="filed_copies_document_id_fk", ondelete="SET NULL")
    table = op.create_table(
        "filed_copies",
        sa.Column("id", _SERIAL),
        sa.Column("document_id", sa.Text, document),
        sa.Column("folder", sa.Text, nullable=False),
        sa.Column("size", sa.BigInteger, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="filed_copies_pk"),
        sqlite_autoincrement=True,
    )
    op.create_index("filed_copies_document_id_ix", "filed_copies", ["document_id"])
    rows = []
    for row in op.get_bind().execute(_FILED):
        tray = PurePosixPath("done" if row.page_count else "failed", str(date.fromtimestamp(row.created_at)))
        folder = str(tray / PurePosixPath(row.source).parent)
        rows.append({"document_id": row.id, "folder": folder, "size": row.size, "sha256": row.sha256})
    op.bulk_insert(table, rows)


def _deleted_parts() -> None:
    """The pages of parts that were deleted earlier are still in their stacks."""
    op.add_column("erasures", sa.Column("stack_id", sa.Text))
    op.create_index("erasures_stack_id_ix", "erasures", ["stack_id"])
    op.execute(
        "INSERT INTO erasures (document_id, stack_id, due_at, until) SELECT DISTINCT "
        "'parts-of-' || file_id, file_id, 0, 1 FROM parts WHERE state = 'stored' AND document_id IS NULL"
    )
