"""Where the intake keeps the files that it has taken."""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.mail.documents import Document
from inkroute.catalog.queries import any_row
from inkroute.catalog.schema.records import filed_copies


class FiledCopy(NamedTuple):
    """A file is known by its contents, since filing may change its name, and a name may be personal."""

    id: int
    folder: str
    size: int
    sha256: str


_COLUMNS = [filed_copies.c[name] for name in FiledCopy._fields]


def add(db: sa.Connection, document: Document, folder: str) -> None:
    facts = {"document_id": document.id, "folder": folder, "size": document.size, "sha256": document.sha256}
    db.execute(filed_copies.insert(), facts)


def exists(db: sa.Connection, document: str) -> bool:
    return any_row(db, filed_copies.c.document_id == document)


def condemn(db: sa.Connection, ids: Collection[str]) -> list[FiledCopy]:
    """Mark the copies of these documents to be erased, and give them."""
    marked = filed_copies.update().where(filed_copies.c.document_id.in_(ids)).values(document_id=None)
    return [FiledCopy(*row) for row in db.execute(marked.returning(*_COLUMNS))]


def condemned(db: sa.Connection) -> list[FiledCopy]:
    query = sa.select(*_COLUMNS).where(filed_copies.c.document_id.is_(None))
    return [FiledCopy(*row) for row in db.execute(query)]


def remove(db: sa.Connection, id_: int) -> None:
    db.execute(filed_copies.delete().where(filed_copies.c.id == id_))
