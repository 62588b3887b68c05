"""Mail that is owed stays owed, and the news of a deletion outlives its document."""

import sqlalchemy as sa
from alembic import op

_SKIPPED = (
    "An earlier release skipped it, as the department had no destination. "
    "Send it now, or skip it if the department has it."
)


def upgrade() -> None:
    with op.batch_alter_table("deliveries") as table:
        table.drop_constraint("deliveries_document_id_fk", type_="foreignkey")
        table.add_column(sa.Column("sending", sa.Boolean, nullable=False, server_default=sa.false()))
    # An attempt with nowhere to send to is none: that mail cannot have arrived.
    op.execute(
        "UPDATE deliveries SET attempts = 0, state = 'pending', finished_at = NULL "
        "WHERE state IN ('pending', 'failed') AND error LIKE '% has no destination. Give it one%'"
    )
    # `skipped` was either `none` or a missing file. Sent unasked, old mail might be dealt with twice, and
    # left as it is, retention would delete it. As `failed` it waits for a person, or for `none` to settle it.
    op.execute(
        sa.text(
            "UPDATE deliveries SET state = 'failed', error = :error "
            "WHERE state = 'skipped' AND event = 'document.routed' AND NOT superseded"
        ).bindparams(error=_SKIPPED)
    )
