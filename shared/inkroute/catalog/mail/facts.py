"""The stored facts of each document's cover, and the values that are on everyone's mail."""

import sqlalchemy as sa

from inkroute.catalog.mail.waiting import hashed
from inkroute.catalog.schema.directory import senders
from inkroute.catalog.schema.mail import documents, facts
from inkroute.common.strings import storable
from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.values import VERSION, Facts
from inkroute.senders.records import Clue, clue_key

_MERE_PRINT = ("line", "lines", "number", "scrawl")
"""The page's text has these."""
_MOST_OF_A_PAGE, _RECENT = 100, 20_000
_EVERYONE = 3
"""A value on the mail of this many organisations is none of theirs."""


def replace(db: sa.Connection, document: str, found: Facts) -> None:
    """Give a locked document these facts and no others."""
    db.execute(facts.delete().where(facts.c.document_id == document))
    rows = [
        {"kind": fact.kind, "value": storable(fact.value), "role": fact.role, "box": fact.box, "key": key}
        for fact in found.found
        if fact.kind not in _MERE_PRINT
        for key in hashed([clue_key(fact.kind, fact.value)])
    ]
    if rows:
        own = facts.insert().values(document_id=document, page=found.page, version=VERSION)
        db.execute(own, rows[:_MOST_OF_A_PAGE])


def common(db: sa.Connection) -> list[tuple[Clue, str]]:
    """The numbers and addressees' names that recent mail of several senders has, each with one document.

    People are left out, since colleagues rightly share their firm's numbers.
    """
    kinds = facts.c.kind.in_(IDENTIFIERS) | ((facts.c.kind == "name") & (facts.c.role == "addressee"))
    recent = facts.c.id > sa.select(sa.func.max(facts.c.id) - _RECENT).scalar_subquery()
    newest = (
        sa.select(sa.func.max(facts.c.id))
        .select_from(facts.join(documents).join(senders, senders.c.name == documents.c.sender))
        .where(recent, kinds, facts.c.version == VERSION, ~senders.c.person)
        .group_by(facts.c["key"])
        .having(sa.func.count(senders.c.id.distinct()) >= _EVERYONE)
    )
    shown = facts.alias()
    rows = db.execute(
        sa.select(shown.c.kind, shown.c.value, shown.c.document_id).where(shown.c.id.in_(newest))
    )
    return [(Clue(kind, value), document) for kind, value, document in rows]
