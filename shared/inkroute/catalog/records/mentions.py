"""The notes, reasons and logs that may name a person, apart from the mail itself."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.schema.directory import rules
from inkroute.catalog.schema.mail import deliveries, documents, found_references, history
from inkroute.catalog.schema.records import audit


class _Place(NamedTuple):
    """`owner` gives the document that a row is about, or else what people call the table."""

    owner: sa.ColumnElement[str]
    table: sa.Table
    columns: tuple[str, ...]
    where: sa.ColumnElement[bool] = sa.true()


AUDIT, EARLIER_RULES = "the audit trail", "earlier rules"
_IN_FORCE = sa.select(sa.func.max(rules.c.version)).correlate(None).scalar_subquery()
_PLACES = (
    _Place(documents.c.id, documents, ("because", "sender_because", "holds", "error_message")),
    _Place(history.c.document_id, history, ("before", "after", "because", "note")),
    _Place(
        deliveries.c.document_id, deliveries, ("detail", "error"), deliveries.c.event != "document.routed"
    ),
    _Place(found_references.c.document_id, found_references, ("details",)),
    _Place(sa.literal(AUDIT), audit, ("subject", "detail", "sender"), audit.c.sender.is_not(None)),
    _Place(sa.literal(EARLIER_RULES), rules, ("text",), rules.c.version < _IN_FORCE),
)


def everything(db: sa.Connection) -> Iterator[tuple[str, Any]]:
    """Each value with its owner."""
    for place in _PLACES:
        query = sa.select(place.owner, *(place.table.c[name] for name in place.columns)).where(place.where)
        for owner, *values in db.execute(query.execution_options(yield_per=1000)):
            yield from ((owner, value) for value in values if value)


def rewrite(db: sa.Connection, owner: str, change: Callable[[Any], Any]) -> None:
    for place in _PLACES:
        rows = db.execute(sa.select(place.table).where(place.where, place.owner == owner))
        for row in rows.mappings().all():
            changed = {name: new for name in place.columns if (new := change(row[name])) != row[name]}
            if changed:
                its = (column == row[column.name] for column in place.table.primary_key)
                db.execute(place.table.update().where(*its).values(changed))
