"""Lists of documents, filtered and in pages."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

import sqlalchemy as sa

from inkroute.catalog.columns import Text
from inkroute.catalog.directory import departments
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.documents import Document, Status, from_row
from inkroute.catalog.schema.directory import senders
from inkroute.catalog.schema.mail import deliveries, documents, marks
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search import words
from inkroute.errors import InputError
from inkroute.names import PARTS
from inkroute.text.folding import fold
from inkroute.text.matching.spellings import folded_spellings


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
            repeated = documents.c.duplicate_of
            yield repeated.is_not(None) if self.duplicate else repeated.is_(None)


def _value(name: str) -> sa.ColumnElement[str]:
    return sa.type_coerce(documents.c.fields[name, "value"].as_string(), Text)


_MOST_SENDERS = 1000


@dataclass(frozen=True)
class Filter:
    """What a document must have to be listed. The whole file of a stack is listed only by its destination.

    `sender` is its sender, or the name on a matched mark. `text` is any part of the source or the metadata.
    `words` are on its pages. `anywhere` is any of these: a part of a sender's name, `text` or `words`.
    """

    status: Status | None = None
    destination: str | None = None
    sender: str | None = None
    text: str | None = None
    submitted_by: str | None = None
    since: float | None = None
    until: float | None = None
    words: str | None = None
    anywhere: str | None = None
    delivery: Literal[outbox.State, "undelivered"] | None = None
    file_id: str | None = None
    scope: Scope = ALL_MAIL
    fields: FieldFilter = field(default_factory=FieldFilter)


def listing(
    db: sa.Connection, where: Filter, after: str | None = None, limit: int = 50, oldest_first: bool = False
) -> list[Document]:
    """One page, newest first by default. `after` is the last id of the page before."""
    id_ = documents.c.id
    query = sa.select(documents).where(*_conditions(db, where)).order_by(id_ if oldest_first else id_.desc())
    if after:
        if not re.fullmatch("[0-9a-f]{32}", after):
            raise InputError("bad_request", "`after` is not valid. Give the `next` of the page before.")
        query = query.where(id_ > after if oldest_first else id_ < after)
    return [from_row(row) for row in db.execute(query.limit(limit))]


def urgent_first(
    db: sa.Connection, where: Filter, after: str | None = None, limit: int = 50
) -> list[Document]:
    """As `listing`: the urgent mail and then the rest, each from the oldest."""
    is_urgent = sa.select(documents.c.urgent).where(documents.c.id == after)
    found: list[Document] = []
    # If `after` has been deleted since, it is better to list some mail twice than to skip any.
    for urgent in (False,) if after and db.scalar(is_urgent) is False else (True, False):
        if len(found) < limit and where.fields.urgent in (None, urgent):
            own = replace(where, fields=replace(where.fields, urgent=urgent))
            found += listing(db, own, after, limit - len(found), oldest_first=True)
        after = None
    return found


def selected(db: sa.Connection, where: Filter, among: Collection[str] | None = None) -> sa.Select[str]:
    """The ids of the documents that pass the filter, as a subquery."""
    query = sa.select(documents.c.id).where(*_conditions(db, where))
    return query if among is None else query.where(documents.c.id.in_(among))


def _conditions(db: sa.Connection, where: Filter) -> Iterator[sa.ColumnElement[bool]]:
    column = documents.c
    yield where.scope.condition()
    if not where.destination:
        yield column.destination.is_distinct_from(PARTS)
    else:
        yield column.destination == departments.present(where.destination)
    for name in ("status", "submitted_by", "file_id"):
        if value := getattr(where, name):
            yield column[name] == value
    yield from where.fields.conditions()
    if where.sender:
        yield _sent_by([where.sender])
    if where.text:
        yield _described_by(where.text)
    if where.words and where.words.strip():
        yield words.held(db, where.words)
    if where.anywhere and (wanted := where.anywhere.strip()):
        yield _found_anywhere(db, wanted)
    if where.delivery == "undelivered":
        unsent = deliveries.c.state.in_([state for state in outbox.STATES if state != "delivered"])
        yield column.id.in_(sa.select(deliveries.c.document_id).where(unsent, outbox.CURRENT))
    elif where.delivery:
        # A withdrawal that has failed needs a person as much as mail that has.
        counted = sa.true() if where.delivery == "failed" else outbox.CURRENT
        in_state = sa.select(deliveries.c.document_id).where(deliveries.c.state == where.delivery, counted)
        # Most mail is delivered, so a page of it is found sooner from the documents' side.
        one_by_one = in_state.where(deliveries.c.document_id == column.id).exists()
        yield one_by_one if where.delivery == "delivered" else column.id.in_(in_state)
    if where.since is not None:
        yield column.created_at >= where.since
    if where.until is not None:
        yield column.created_at < where.until


def _sent_by(names: list[str]) -> sa.ColumnElement[bool]:
    by_mark = sa.select(marks.c.document_id).where(marks.c.match_name.in_(names))
    by_evidence = sa.select(documents.c.id).where(documents.c.sender.in_(names)).correlate(None)
    return documents.c.id.in_(sa.union(by_mark, by_evidence))


def _described_by(text: str) -> sa.ColumnElement[bool]:
    return sa.or_(
        *(documents.c.search_text.contains(each, autoescape=True) for each in sorted(folded_spellings(text)))
    )


def _found_anywhere(db: sa.Connection, text: str) -> sa.ColumnElement[bool]:
    ways = [_described_by(text), documents.c.sender.icontains(text, autoescape=True)]
    if part := fold(text):
        # SQLite folds the case of ASCII letters only, so the names are compared here.
        names = [name for name in db.scalars(sa.select(senders.c.name)) if part in fold(name)]
        ways.append(_sent_by(names[:_MOST_SENDERS]))
    if any(character.isalnum() for character in text):
        ways.append(words.held(db, text))
    return sa.or_(*ways)
