"""The second stored format: text, senders, parts of stacks, and what the desk learns."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, Integer, LargeBinary, Text

from inkroute.catalog.columns import Serial
from inkroute.catalog.migrations import add_columns, add_index
from inkroute.catalog.schema.base import flag, link, owner, required

revision = "0002"
down_revision = "0001"

# The words are folded and split before they are stored, so neither database may split them another way.
_SQLITE = (
    "CREATE VIRTUAL TABLE page_words_index USING fts5"
    "(words, content=page_words, content_rowid=id, tokenize=ascii, detail=none, columnsize=0)",
    "CREATE TRIGGER page_words_added AFTER INSERT ON page_words BEGIN "
    "INSERT INTO page_words_index (rowid, words) VALUES (new.id, new.words); END",
    "CREATE TRIGGER page_words_removed AFTER DELETE ON page_words BEGIN "
    "INSERT INTO page_words_index (page_words_index, rowid, words) VALUES ('delete', old.id, old.words); END",
)

_POSTGRESQL = (
    "CREATE INDEX page_words_index ON page_words USING gin (array_to_tsvector(string_to_array(words, ' ')))",
)


def upgrade() -> None:
    _mail()
    _access()
    _forwarding()
    _learning()
    _senders()
    _discovery()
    _words()


def _mail() -> None:
    add_columns(
        "documents",
        *(Column(name, Text) for name in ("suggested", "sender", "sender_named_by")),
        Column("file_id", Text, index=True),
        Column("sender_score", Double),
        Column("sender_because", JSON),
        required("split", Text, server_default="none"),
    )
    add_index("documents", "sender", "id")
    add_columns("pages", flag("blank"), flag("separator"))
    add_columns("pages", Column("cues", JSON), Column("text", JSON), Column("wanted", JSON))
    add_columns("marks", Column("text", Text), flag("weak"))
    op.create_table(
        "parts",
        owner("file_id", Text, "documents.id", primary_key=True),
        required("first_page", Integer, primary_key=True),
        required("pages", JSON),
        required("sure", Boolean),
        required("state", Text),
        link("document_id", Text, "documents.id", "SET NULL"),
    )


def _access() -> None:
    add_columns("api_keys", Column("departments", JSON), flag("own_mail"))
    op.create_table(
        "resubmissions",
        owner("document_id", Text, "documents.id", primary_key=True),
        required("actor", Text, primary_key=True, index=True),
    )
    op.create_table(
        "person_sessions",
        required("token_hash", Text, primary_key=True),
        required("name", Text),
        required("groups", JSON),
        required("expires_at", Double),
    )
    add_index("audit", "actor", "id")
    add_index("audit", "action", "id")


def _forwarding() -> None:
    add_columns(
        "deliveries",
        required("event", Text, server_default="document.routed"),
        required("number", Integer, server_default="0"),
        flag("superseded"),
        Column("detail", JSON),
    )
    op.create_table(
        "history",
        required("id", Serial, primary_key=True),
        owner("document_id", Text, "documents.id", index=True),
        required("at", Double),
        required("actor", Text),
        required("action", Text),
        Column("before", Text),
        Column("after", Text),
        required("because", JSON),
        required("was_automatic", Boolean),
        Column("note", Text),
        sqlite_autoincrement=True,
    )
    add_index("history", "action", "document_id")


def _learning() -> None:
    op.create_table(
        "sorted_mail",
        required("sha256", Text, primary_key=True),
        required("department", Text),
        Column("sender", Text),
        required("lines", JSON),
        required("created_at", Double),
    )
    op.create_table(
        "learnt",
        required("version", Integer, primary_key=True, autoincrement=False),
        required("in_force", Boolean),
        required("follows_decisions", Boolean),
        required("report", JSON),
        required("model", LargeBinary),
        required("created_by", Text),
        required("created_at", Double),
    )


def _senders() -> None:
    """Each name in the gallery becomes a sender."""
    add_index("samples", "name")
    op.create_table(
        "senders",
        required("id", Serial, primary_key=True),
        required("name", Text, unique=True),
        required("person", Boolean),
        Column("department", Text),
        required("created_by", Text),
        required("created_at", Double),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "clues",
        required("id", Serial, primary_key=True),
        link("sender_id", Serial, "senders.id", "CASCADE"),
        required("kind", Text),
        required("value", Text),
        link("sample_id", Text, "samples.id", "CASCADE"),
        link("document_id", Text, "documents.id", "SET NULL"),
        required("created_by", Text),
        required("created_at", Double),
        sqlite_autoincrement=True,
    )
    op.execute("INSERT INTO counters VALUES ('sender_changes', 0)")
    op.execute(
        "INSERT INTO senders (name, person, created_by, created_at) "
        "SELECT name, count(*) = count(CASE WHEN kind = 'signature' THEN 1 END), min(created_by), "
        "min(created_at) FROM samples GROUP BY name ORDER BY name"
    )


def _discovery() -> None:
    op.create_table(
        "dismissed_marks",
        owner("mark_id", Serial, "marks.id", primary_key=True, autoincrement=False),
        required("group_id", Serial, index=True),
        required("position", Integer),
    )
    op.create_table(
        "grouped_documents",
        owner("document_id", Text, "documents.id", primary_key=True),
        required("group_id", Text, index=True),
        required("position", Integer),
        required("clues", JSON),
        required("dismissed", Boolean),
    )


def _words() -> None:
    op.create_table(
        "page_words",
        required("id", Serial, primary_key=True),
        owner("document_id", Text, "documents.id"),
        required("page", Integer),
        required("words", Text),
        sa.UniqueConstraint("document_id", "page"),
    )
    for statement in _SQLITE if op.get_bind().dialect.name == "sqlite" else _POSTGRESQL:
        op.execute(statement)
