"""The third stored format: pages that are read whole and once."""

from inkroute.catalog.migrations import format3, upgrade_subjects

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    upgrade_subjects(format3)
