"""The second stored format: text, senders, parts of stacks, and what the desk learns."""

from inkroute.catalog.migrations import format2, upgrade_subjects

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    # The others may use the new columns of `mail`, but not each other's.
    upgrade_subjects(format2, first="mail")
