"""What it takes to find senders in sorted mail, to undo that, and to keep its files out of a trial."""

import sqlalchemy as sa
from alembic import op

_SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    for name in ("source", "fingerprint", "type", "unit"):
        op.add_column("sorted_mail", sa.Column(name, sa.Text))
    op.add_column("sorted_mail", sa.Column("version", sa.Integer))
    op.add_column("sorted_mail", sa.Column("recognised", sa.Boolean))
    op.add_column("sorted_mail", sa.Column("reading", sa.LargeBinary))
    op.execute("UPDATE sorted_mail SET version = 0")
    op.add_column("learnt", sa.Column("erasures", sa.Integer, nullable=False, server_default="0"))
    op.execute("INSERT INTO counters VALUES ('erased examples', 0)")
    op.create_table(
        "sorted_evidence",
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("clue_id", _SERIAL),
        sa.Column("sample_id", sa.Text),
        _owned("sorted_evidence", "sha256", "sorted_mail.sha256"),
        _owned("sorted_evidence", "clue_id", "clues.id"),
        _owned("sorted_evidence", "sample_id", "samples.id"),
    )
    op.create_table(
        "learnt_files",
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("sender_id", _SERIAL),
        _owned("learnt_files", "sender_id", "senders.id"),
    )
    op.create_table(
        "learnt_departments",
        sa.Column("version", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("sender_id", _SERIAL, nullable=False, autoincrement=False),
        sa.Column("department", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("version", "sender_id", name="learnt_departments_pk"),
        _owned("learnt_departments", "version", "learnt.version"),
        _owned("learnt_departments", "sender_id", "senders.id"),
    )
    op.create_table(
        "learnt_senders",
        sa.Column("sender_id", _SERIAL, nullable=False, autoincrement=False),
        sa.Column("department", sa.Text),
        sa.Column("overruled", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("sender_id", name="learnt_senders_pk"),
        _owned("learnt_senders", "sender_id", "senders.id"),
    )
    indexed = {
        "sorted_mail": ("sender", "fingerprint"),
        "sorted_evidence": ("sha256", "clue_id", "sample_id"),
        "learnt_files": ("digest", "sender_id"),
        "learnt_departments": ("sender_id",),
    }
    for table, columns in indexed.items():
        for column in columns:
            op.create_index(f"{table}_{column}_ix", table, [column])


def _owned(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=f"{table}_{column}_fk", ondelete="CASCADE")
