"""Scheduled deletions of a document's files in the object store, so that a crash leaves no orphans.

A deletion is due at `due_at`. If that is before `until`, it is repeated at `until`, because
a step that was still running may have written a file after the first deletion. That of a part names
its stack, from whose file the part's pages must go as well.
"""

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.queries import any_row, as_dict, insert_new
from inkroute.catalog.schema.records import erasures

_LONGEST_WRITE_SECONDS = 3600.0
_UNTIL = NOW + _LONGEST_WRITE_SECONDS
_CANCEL = erasures.delete().where(erasures.c.document_id == sa.bindparam("document"), erasures.c.due_at > NOW)


def add(db: sa.Connection, document: str, at_once: bool, stack: str | None = None) -> None:
    """Schedule a deletion for now, or for an hour from now, so that a successful write can cancel it."""
    insert_new(
        db, erasures, document_id=document, due_at=NOW if at_once else _UNTIL, until=_UNTIL, stack_id=stack
    )


def cancel(db: sa.Connection, document: str) -> bool:
    """Cancel a deletion that is not yet due. False means there was none, and the files may be gone."""
    return db.execute(_CANCEL, {"document": document}).rowcount == 1


def due(db: sa.Connection, limit: int) -> dict[str, str | None]:
    """Each document with its stack. Drawn at random, so that those which keep failing hold up no others."""
    query = sa.select(erasures.c.document_id, erasures.c.stack_id).where(erasures.c.due_at <= NOW)
    return as_dict(db, query.order_by(sa.func.random()).limit(limit))


def is_unfinished(db: sa.Connection, stack: str) -> bool:
    """Whether a stack's file may still hold a deleted part."""
    first_round = erasures.c.due_at < erasures.c.until
    return any_row(db, erasures.c.stack_id == stack, first_round)


def carried_out(db: sa.Connection, document: str) -> None:
    """Record that the files were deleted: schedule the repeat, or after it remove the row."""
    its = erasures.c.document_id == document
    db.execute(erasures.delete().where(its, erasures.c.until <= NOW))
    db.execute(erasures.update().where(its).values(due_at=erasures.c.until))
