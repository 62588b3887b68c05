"""Pages that are read once, weak detections that are described later, and the log of changes."""

import sqlalchemy as sa
from alembic import op

_PAGES = sa.table("pages", sa.column("document_id"), sa.column("text", sa.JSON), sa.column("is_read"))
_DOCUMENTS = sa.table("documents", sa.column("id"), sa.column("status"))


def upgrade() -> None:
    op.add_column(
        "documents", sa.Column("reroute_due", sa.Boolean, nullable=False, server_default=sa.false())
    )
    for name in ("reading_depth", "postponed"):
        op.add_column("documents", sa.Column(name, sa.Integer, nullable=False, server_default="0"))
    op.add_column("marks", sa.Column("deferred", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_index("marks_deferred_kind_id_ix", "marks", ["deferred", "kind", "id"])
    _read_pages()
    _changes()


def _read_pages() -> None:
    """Format 2 read a page zone by zone. The lines of a partly read page stay until it is read whole."""
    op.add_column("pages", sa.Column("is_read", sa.Boolean, nullable=False, server_default=sa.false()))
    op.drop_column("pages", "wanted")
    zones = sa.cast(_PAGES.c.text["zones"], sa.Text)
    routed = _PAGES.c.document_id.in_(sa.select(_DOCUMENTS.c.id).where(_DOCUMENTS.c.status == "routed"))
    # Mail that is still to be routed may yet meet a rule on barcodes.
    everything = zones.like("%barcode%") & zones.like("%seal%")
    op.execute(_PAGES.update().where(zones.like("%whole%"), routed | everything).values(is_read=True))


def _changes() -> None:
    op.create_table(
        "changes",
        sa.Column("revision", sa.BigInteger, nullable=False, autoincrement=False),
        sa.Column("sender", sa.Text),
        sa.Column("keys", sa.JSON),
        sa.Column("pending", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("revision", name="changes_pk"),
    )
    op.create_index("changes_pending_ix", "changes", ["pending"])
    op.create_table(
        "waiting_keys",
        sa.Column("key", sa.BigInteger, nullable=False),
        sa.Column("document_id", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("document_id", "key", name="waiting_keys_pk"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="waiting_keys_document_id_fk", ondelete="CASCADE"
        ),
    )
    op.create_index("waiting_keys_key_ix", "waiting_keys", ["key"])
    op.create_index("documents_reroute_due_ix", "documents", ["reroute_due"])
    # The key 0 stands for print that is not known, so the first change to a sender takes this mail up.
    op.execute(
        "INSERT INTO waiting_keys (key, document_id) SELECT 0, id FROM documents WHERE status = 'review'"
    )
    op.execute(
        "UPDATE documents SET reroute_due = TRUE WHERE status = 'review' AND decided_by IS NULL AND "
        "(rules_version < 0 OR (SELECT value FROM counters WHERE name = 'sender_changes') > 0)"
    )
    op.execute("UPDATE documents SET rules_version = NULL WHERE rules_version < 0")
    op.execute("DELETE FROM counters WHERE name = 'sender_changes'")
