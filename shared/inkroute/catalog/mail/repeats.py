"""The stored bills that have one number and one total."""

import sqlalchemy as sa

from inkroute.catalog.mail.documents import Document, from_row
from inkroute.catalog.schema.mail import documents, facts
from inkroute.names import DISCARDED, PARTS

_MOST = 50
_column = documents.c
_ALIKE = (
    sa.select(documents)
    .where(_column.bill_key == sa.bindparam("key"), _column.status != "failed")
    .where(sa.func.coalesce(_column.destination, "").not_in((DISCARDED, PARTS)))
    .order_by(_column.duplicate_of.is_not(None), _column.id)
    .limit(_MOST)
)
_SET = documents.update().where(
    _column.id == sa.bindparam("document"), _column.bill_key.is_distinct_from(sa.bindparam("key"))
)


def claim(db: sa.Connection, id_: str, key: int | None) -> None:
    """Give a locked document its key. Whoever claims the same key next waits until this transaction ends."""
    if key is not None and db.dialect.name == "postgresql":  # SQLite has one writer at a time
        db.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.literal(key, sa.BigInteger))))
    db.execute(_SET.values(bill_key=sa.bindparam("key")), {"document": id_, "key": key})


def with_key(db: sa.Connection, key: int) -> list[Document]:
    """Those that are, or may yet be, delivered: the originals first, and the oldest of those."""
    return [from_row(row) for row in db.execute(_ALIKE, {"key": key})]


def issuer_facts(db: sa.Connection, id_: str) -> list[tuple[str, str]]:
    """The kinds and values of the names and numbers that its cover shows as its issuer's."""
    own = facts.c.document_id == id_, facts.c.role == "issuer"
    return [(kind, value) for kind, value in db.execute(sa.select(facts.c.kind, facts.c.value).where(*own))]
