"""The fourth stored format: departments as records, lists, fields and the text of messages."""

from inkroute.catalog.migrations import format4, upgrade_subjects

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    upgrade_subjects(format4, first="departments")
