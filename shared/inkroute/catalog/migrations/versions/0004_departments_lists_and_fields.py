"""The fourth stored format: departments as records, lists, fields, records and the text of messages."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy import JSON, BigInteger, Boolean, Column, Double, Integer, LargeBinary, Text

from inkroute.catalog.columns import Serial
from inkroute.catalog.migrations import add_columns, add_index, format4_rows
from inkroute.catalog.schema.base import flag, link, owner, required

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _mail()
    _departments()
    _lists()
    _learning()
    _records()
    _spot_checks()
    _mail_servers()
    if op.get_bind().dialect.name == "sqlite":
        _word_index()
    format4_rows.convert(op.get_bind())


def _mail() -> None:
    # The same bytes may now be several documents. SQLite can drop a unique constraint only by rewriting
    # the table, so the constraint keeps its column.
    op.execute("ALTER TABLE documents RENAME COLUMN sha256 TO copy_key")
    add_columns(
        "documents",
        Column("versions", JSON),
        required("sha256", Text, server_default="", index=True),
        Column("duplicate_of", Text, index=True),
        Column("type", Text),
        Column("fields", JSON),
        flag("urgent"),
        Column("corrected", JSON),
        Column("bill_key", BigInteger, index=True),
        Column("sender_own_id", Text),
        Column("paging", Integer),
    )
    op.execute("UPDATE documents SET sha256 = copy_key")
    add_index("documents", "type", "id")
    add_index("documents", "urgent", "status", "id")
    add_index("documents", "destination", "finished_at")
    add_columns("pages", Column("stated", JSON), flag("opens"))
    op.create_table(
        "messages",
        owner("document_id", Text, "documents.id", primary_key=True),
        required("position", Integer, primary_key=True),
        required("content", JSON),
    )
    # The news of a deletion outlives its document.
    with op.batch_alter_table("deliveries") as deliveries:
        deliveries.drop_constraint("deliveries_document_id_fk", type_="foreignkey")
        deliveries.add_column(flag("sending"))


def _departments() -> None:
    op.create_table(
        "departments",
        required("id", Serial, primary_key=True),
        required("name", Text, unique=True),
        flag("closed"),
        flag("declared"),
        required("created_by", Text),
        required("created_at", Double),
        Column("retention_days", Integer),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "former_names",
        required("name", Text, primary_key=True),
        required("department", Text),
        required("merged", Boolean),
        required("created_at", Double),
    )


def _lists() -> None:
    add_columns("senders", Column("own_id", Text, index=True))
    add_columns("clues", flag("listed"))
    with op.batch_alter_table("recipients", table_kwargs={"sqlite_autoincrement": True}) as recipients:
        recipients.drop_constraint("recipients_key_uq", type_="unique")
    add_index("recipients", "key")
    op.create_table(
        "listed_references",
        required("shape", Text, primary_key=True),
        required("key", Text, primary_key=True),
        required("since", Integer, primary_key=True, autoincrement=False),
        Column("until", Integer),
        required("edited", Integer),
        *(required(name, Text) for name in ("reference", "department", "details")),
        Column("kind", Text),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reference_patterns", required("pattern", Text, primary_key=True), required("entries", BigInteger)
    )
    op.create_table(
        "found_references",
        owner("document_id", Text, "documents.id", primary_key=True),
        required("position", Integer, primary_key=True, autoincrement=False),
        required("reference", Text),
        required("department", Text),
        required("details", JSON),
        Column("page", Integer),
        Column("box", JSON),
    )
    op.execute("INSERT INTO counters VALUES ('references begun', 0), ('references in force', 0)")


def _learning() -> None:
    add_columns(
        "sorted_mail",
        Column("source", Text),
        Column("fingerprint", Text, index=True),
        Column("type", Text),
        Column("unit", Text),
        Column("version", Integer),
        Column("recognised", Boolean),
        Column("reading", LargeBinary),
    )
    add_index("sorted_mail", "sender")
    op.execute("UPDATE sorted_mail SET version = 0")
    add_columns("learnt", required("erasures", Integer, server_default="0"))
    op.execute("INSERT INTO counters VALUES ('erased examples', 0)")
    op.create_table(
        "sorted_evidence",
        owner("sha256", Text, "sorted_mail.sha256", index=True),
        link("clue_id", Serial, "clues.id", "CASCADE"),
        link("sample_id", Text, "samples.id", "CASCADE"),
    )
    op.create_table(
        "learnt_files",
        required("digest", Text, index=True),
        link("sender_id", Serial, "senders.id", "CASCADE"),
    )
    op.create_table(
        "learnt_departments",
        owner("version", Integer, "learnt.version", primary_key=True, autoincrement=False),
        owner("sender_id", Serial, "senders.id", primary_key=True, autoincrement=False, index=True),
        required("department", Text),
    )
    op.create_table(
        "learnt_senders",
        owner("sender_id", Serial, "senders.id", primary_key=True, autoincrement=False),
        Column("department", Text),
        required("overruled", Boolean),
    )


def _records() -> None:
    add_columns("audit", Column("sender", Text, index=True))
    add_index("changes", "sender")
    add_columns("erasures", Column("stack_id", Text, index=True))
    op.create_table("removed_senders", required("name", Text, primary_key=True))
    op.create_table(
        "past_mail",
        required("received", Double, primary_key=True),
        *(required(name, Text, primary_key=True) for name in ("department", "submitted_by", "outcome")),
        required("documents", BigInteger),
    )
    op.create_table(
        "legal_holds",
        required("id", Serial, primary_key=True),
        link("document_id", Text, "documents.id", None),
        link("sender_id", Serial, "senders.id", None),
        required("reason", Text),
        required("created_by", Text),
        required("created_at", Double),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "filed_copies",
        required("id", Serial, primary_key=True),
        link("document_id", Text, "documents.id", "SET NULL"),
        required("folder", Text),
        required("size", BigInteger),
        required("sha256", Text),
        sqlite_autoincrement=True,
    )


def _spot_checks() -> None:
    op.create_table(
        "spot_checks",
        required("id", Serial, primary_key=True),
        Column("document_id", Text, sa.ForeignKey("documents.id", ondelete="SET NULL"), unique=True),
        required("department", Text),
        required("routed_at", Double, index=True),
        required("lot", Double, index=True),
        flag("moved"),
        Column("offered_to", Text),
        Column("offered_at", Double),
        flag("confirmed"),
        required("answers", Integer, server_default="0"),
        Column("checked_by", Text),
        Column("checked_at", Double, index=True),
        Column("depth", Double),
        Column("reach", JSON),
        Column("since", Double),
        sqlite_autoincrement=True,
    )


def _mail_servers() -> None:
    op.create_table(
        "mailboxes",
        required("address", Text, primary_key=True),
        required("validity", BigInteger),
        required("next_uid", BigInteger),
    )
    op.create_table(
        "waiting_messages",
        owner("address", Text, "mailboxes.address", primary_key=True),
        required("uid", BigInteger, primary_key=True),
    )
    op.create_table("refresh_tokens", required("name", Text, primary_key=True), required("sealed", Text))


def _word_index() -> None:
    """A plain table of words replaces FTS5, which keeps a deleted page's words until it is rewritten whole.

    Its option against that needs SQLite 3.42, which Debian 12 and Ubuntu 22.04 lack.
    """
    for statement in (
        "DROP TRIGGER page_words_added",
        "DROP TRIGGER page_words_removed",
        "DROP TABLE page_words_index",
        "CREATE TABLE page_words_index (word TEXT NOT NULL, id INTEGER NOT NULL, PRIMARY KEY (word, id)) "
        "WITHOUT ROWID",
        "INSERT OR IGNORE INTO page_words_index "
        f"SELECT value, page_words.id FROM page_words, {_split('words')} ORDER BY 1, 2",
        "CREATE TRIGGER page_words_added AFTER INSERT ON page_words BEGIN "
        f"INSERT INTO page_words_index SELECT DISTINCT value, new.id FROM {_split('new.words')}; END",
        "CREATE TRIGGER page_words_removed AFTER DELETE ON page_words BEGIN "
        "DELETE FROM page_words_index WHERE id = old.id "
        f"AND word IN (SELECT value FROM {_split('old.words')}); END",
    ):
        op.execute(statement)


def _split(words: str) -> str:
    """Folded words hold no quote or backslash, so they make a JSON array as they are."""
    return f"""json_each('["' || replace({words}, ' ', '","') || '"]')"""
