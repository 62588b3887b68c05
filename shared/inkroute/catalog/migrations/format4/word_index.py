"""On SQLite, a plain table of words replaces FTS5.

FTS5 keeps a deleted page's words until the whole index is rewritten. Its option against that needs
SQLite 3.42, which Debian 12 and Ubuntu 22.04 lack.
"""

from alembic import op


def _split(words: str) -> str:
    """Folded words hold no quote or backslash, so they make a JSON array as they are."""
    return f"""json_each('["' || replace({words}, ' ', '","') || '"]')"""


_STATEMENTS = (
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
)


def upgrade() -> None:
    for statement in _STATEMENTS if op.get_bind().dialect.name == "sqlite" else ():
        op.execute(statement)
