"""Automatic deliveries take part in spot checks from now on."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.create_table(
        "spot_checks",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("document_id", sa.Text),
        sa.Column("department", sa.Text, nullable=False),
        sa.Column("routed_at", sa.Double, nullable=False),
        sa.Column("lot", sa.Double, nullable=False),
        sa.Column("moved", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("offered_to", sa.Text),
        sa.Column("offered_at", sa.Double),
        sa.Column("confirmed", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("answers", sa.Integer, nullable=False, server_default="0"),
        sa.Column("checked_by", sa.Text),
        sa.Column("checked_at", sa.Double),
        sa.Column("depth", sa.Double),
        sa.Column("reach", sa.JSON),
        sa.Column("since", sa.Double),
        sa.PrimaryKeyConstraint("id", name="spot_checks_pk"),
        sa.UniqueConstraint("document_id", name="spot_checks_document_id_uq"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="spot_checks_document_id_fk", ondelete="SET NULL"
        ),
        sqlite_autoincrement=True,
    )
    for name in ("routed_at", "lot", "checked_at"):
        op.create_index(f"spot_checks_{name}_ix", "spot_checks", [name])
