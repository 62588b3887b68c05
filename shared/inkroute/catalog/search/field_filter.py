"""Finding documents by their type, their fields and their urgency."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.mail import documents


@dataclass(frozen=True)
class FieldFilter:
    """Limits are included, and a total's sign does not count. `number` is part of the number or order."""

    type: str | None = None
    number: str | None = None
    min_total: float | None = None
    max_total: float | None = None
    currency: str | None = None
    date_from: date | None = None
    date_to: date | None = None
    due_to: date | None = None
    urgent: bool | None = None
    duplicate: bool | None = None

    def conditions(self) -> Iterator[sa.ColumnElement[bool]]:
        if self.type:
            yield documents.c.type == self.type.lower()
        if self.number:
            yield sa.or_(
                *(_value(name).icontains(self.number, autoescape=True) for name in ("number", "order"))
            )
        if self.min_total is not None:
            yield sa.func.abs(sa.cast(_value("total"), sa.Double)) >= self.min_total
        if self.max_total is not None:
            yield sa.func.abs(sa.cast(_value("total"), sa.Double)) <= self.max_total
        if self.currency:
            yield _value("currency") == self.currency.upper()
        if self.date_from:
            yield _value("date") >= self.date_from.isoformat()
        for name, last in (("date", self.date_to), ("due", self.due_to)):
            if last:
                yield _value(name) <= last.isoformat()
        if self.urgent is not None:
            yield documents.c.urgent == self.urgent
        if self.duplicate is not None:
            yield (
                documents.c.duplicate_of.is_not(None)
                if self.duplicate
                else documents.c.duplicate_of.is_(None)
            )


def _value(name: str) -> sa.ColumnElement[str]:
    return sa.type_coerce(documents.c.fields[name, "value"].as_string(), Text)
