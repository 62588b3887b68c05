"""The listed references that were found in each document."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import sqlalchemy as sa

from inkroute.catalog.queries import for_each
from inkroute.catalog.schema.mail import documents, found_references
from inkroute.results import Reference
from inkroute.values import Box


def replace(db: sa.Connection, document: str, found: Sequence[Reference]) -> None:
    """Give a locked document these references and no others."""
    db.execute(found_references.delete().where(found_references.c.document_id == document))
    rows = (each._asdict() | {"document_id": document, "position": place} for place, each in enumerate(found))
    for_each(db, found_references.insert(), rows)


def of_documents(db: sa.Connection, ids: Collection[str]) -> dict[str, tuple[Reference, ...]]:
    """By document, and empty for any other. Mail that went by one has only that department's."""
    found: dict[str, tuple[Reference, ...]] = defaultdict(tuple)
    query = (
        sa.select(found_references, documents.c.destination).join(documents).where(documents.c.id.in_(ids))
    )
    rows = db.execute(query.order_by(found_references.c.position)).all()
    settled = {row.document_id for row in rows if row.department == row.destination}
    for row in rows:
        if row.document_id in settled and row.department != row.destination:
            continue
        box = row.box and Box(*row.box)
        found[row.document_id] += (Reference(row.reference, row.department, row.details, row.page, box),)
    return found
