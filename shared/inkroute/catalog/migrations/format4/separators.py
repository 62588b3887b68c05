"""Which pages of mail bear a separator's code."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    op.add_column("pages", sa.Column("opens", sa.Boolean, nullable=False, server_default=sa.false()))
