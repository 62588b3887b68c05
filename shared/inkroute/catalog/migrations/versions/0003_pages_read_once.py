"""The third stored format: pages that are read whole and once, the log of changes, recipients and facts."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy import JSON, BigInteger, Boolean, Column, Double, Integer, Text

from inkroute.catalog.columns import Serial
from inkroute.catalog.migrations import add_columns, add_index
from inkroute.catalog.schema.base import flag, owner, required

revision = "0003"
down_revision = "0002"

_PAGES = sa.table("pages", sa.column("document_id"), sa.column("text", sa.JSON), sa.column("is_read"))
_DOCUMENTS = sa.table("documents", sa.column("id"), sa.column("status"))


def upgrade() -> None:
    add_columns(
        "documents",
        flag("reroute_due", index=True),
        required("reading_depth", Integer, server_default="0"),
        required("postponed", Integer, server_default="0"),
        Column("confidence", Double),
        Column("holds", JSON),
    )
    add_columns("marks", flag("deferred"))
    add_index("marks", "deferred", "kind", "id")
    _read_pages()
    _changes()
    _recipients()
    _evidence()


def _read_pages() -> None:
    """Format 2 read a page zone by zone. The lines of a partly read page stay until it is read whole."""
    add_columns("pages", flag("is_read"))
    op.drop_column("pages", "wanted")
    zones = sa.cast(_PAGES.c.text["zones"], Text)
    routed = _PAGES.c.document_id.in_(sa.select(_DOCUMENTS.c.id).where(_DOCUMENTS.c.status == "routed"))
    # Mail that is still to be routed may yet meet a rule on barcodes.
    everything = zones.like("%barcode%") & zones.like("%seal%")
    op.execute(_PAGES.update().where(zones.like("%whole%"), routed | everything).values(is_read=True))


def _changes() -> None:
    op.create_table(
        "changes",
        required("revision", BigInteger, primary_key=True, autoincrement=False),
        Column("sender", Text),
        Column("keys", JSON),
        required("pending", Boolean, index=True),
    )
    op.create_table(
        "waiting_keys",
        required("key", BigInteger, index=True),
        owner("document_id", Text, "documents.id"),
        sa.PrimaryKeyConstraint("document_id", "key"),
    )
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


def _recipients() -> None:
    op.create_table(
        "recipients",
        required("id", Serial, primary_key=True),
        required("name", Text),
        required("key", Text, unique=True),
        required("department", Text),
        required("created_by", Text),
        required("created_at", Double),
        sqlite_autoincrement=True,
    )
    op.execute("INSERT INTO counters VALUES ('recipients', 0)")


def _evidence() -> None:
    add_columns("clues", Column("standing", Text))
    op.execute("UPDATE clues SET standing = 'ignored' WHERE sender_id IS NULL")
    # Format 2 kept a given name whether or not it was printed, and learnt other lines only beside one that
    # was. Mail that lacks a sender's name now counts against them, so a sender by logo gets an alias.
    op.execute(
        "UPDATE clues SET kind = 'alias' WHERE kind = 'name' "
        "AND value IN (SELECT name FROM senders WHERE id = clues.sender_id) "
        "AND value IN (SELECT name FROM samples) "
        "AND sender_id NOT IN (SELECT sender_id FROM clues WHERE kind = 'line' AND sender_id IS NOT NULL)"
    )
    op.create_table(
        "facts",
        required("id", Serial, primary_key=True),
        owner("document_id", Text, "documents.id", index=True),
        required("page", Integer),
        *(required(name, Text) for name in ("kind", "value", "role")),
        required("box", JSON),
        required("key", BigInteger),
        required("version", Integer),
        sqlite_autoincrement=True,
    )
