"""Repeats: a bill with the sender, the number and the total of one that is stored waits for a person.

It is found in the transaction that records the route, so that of two that come at once only one is delivered.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import sqlalchemy as sa
from rapidfuzz import fuzz

from inkroute.catalog.columns import iso
from inkroute.catalog.mail import documents, lifecycle, repeats
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.waiting import hashed
from inkroute.facts.names import parse_name
from inkroute.facts.values import Facts
from inkroute.names import DISCARDED
from inkroute.pipeline.routing import Conclusion
from inkroute.results import Extraction, Field, Hold, Route, SenderMatch
from inkroute.routing.gate import held
from inkroute.senders.records import clue_key
from inkroute.text.folding import fold

_REPEATABLE = ("invoice", "credit-note", "order", "receipt", None)
_SAME_NAME = 70
_LOOK_ALIKES = str.maketrans("oilsbz", "011582")


class Bill(NamedTuple):
    """What is compared of two documents with one `bill_key`. `issuer` are the kinds and values of facts."""

    read: Extraction
    sender: SenderMatch | None
    issuer: Sequence[tuple[str, str]]

    @classmethod
    def of(cls, read: Extraction, sender: SenderMatch | None, cover: Facts | None) -> "Bill":
        found = cover.found if cover else ()
        return cls(read, sender, [(fact.kind, fact.value) for fact in found if fact.role == "issuer"])

    def is_the_same_as(self, other: "Bill") -> bool:
        """Whether the two are of one type and from one sender, who may be a stranger."""

        def both(name: str) -> Collection[str]:
            values = self.read.value(name), other.read.value(name)
            return set(filter(None, values)) if all(values) else ()

        if len(both("type")) > 1 or len(both("currency")) > 1:
            return False
        if self.sender and other.sender:
            return self.sender.name == other.sender.name
        ours, theirs = ({clue_key(*fact) for fact in each.issuer} for each in (self, other))
        if len(both("iban")) == 1 or ours & theirs:
            return True
        # A letterhead may be misread, or missing from a file that is printed on headed paper.
        names = ([parse_name(n).key for kind, n in each.issuer if kind == "name"] for each in (self, other))
        likeness = max((fuzz.partial_ratio(*pair) for pair in product(*names)), default=None)
        return len(both("date")) == 1 if likeness is None else likeness >= _SAME_NAME


def settle(db: sa.Connection, document: Document, found: Conclusion) -> Conclusion:
    """Record what a locked document repeats, if anything, and hold it if it does."""
    repeats.claim(db, document.id, bill_key(found.extraction))
    found = checked(db, found, document.sha256, document.id)
    if document.duplicate_of != found.duplicate_of and not _is_a_copy(db, document):
        lifecycle.set_duplicate(db, document.id, found.duplicate_of)
    return found


def checked(db: sa.Connection, found: Conclusion, sha256: str, id_: str = "") -> Conclusion:
    """The same, but held if it repeats a stored document. The same file, sent again on purpose, does not."""
    if (key := bill_key(found.extraction)) is None:
        return found
    bill, alike = Bill.of(found.extraction, found.sender, found.facts), repeats.with_key(db, key)
    own = {id_, *(each.id for each in alike if each.sha256 == sha256)}
    for first in (each for each in alike if each.id not in own and each.duplicate_of not in own):
        if bill.is_the_same_as(Bill(first.extraction, first.sender, repeats.issuer_facts(db, first.id))):
            return replace(found, route=_held(found, first), duplicate_of=first.id)
    return found


def bill_key(read: Extraction) -> int | None:
    """A value that is only likely counts too: a poor scan does not agree with a stored bill by chance."""
    number, total = _likeliest(read, "number"), _likeliest(read, "total")
    if not (number and total and _likeliest(read, "type") in _REPEATABLE):
        return None
    plain = re.sub(r"[\W_]", "", fold(number)).translate(_LOOK_ALIKES).lstrip("0")
    return hashed([f"{plain} {total.lstrip('-')}"]).pop()


def _held(found: Conclusion, first: Document) -> Route:
    if found.route.to == DISCARDED:
        return found.route
    number = found.extraction.fields.get("number", Field(""))
    what = f"{(found.extraction.type or 'bill').replace('-', ' ')} {_likeliest(found.extraction, 'number')}"
    text = f"it repeats {what}, which came on {str(iso(first.created_at))[:10]} with the same total"
    return held(found.route, [Hold("repeat", text, number.page, number.box, first.id)], "routing")


def _likeliest(read: Extraction, name: str) -> str | None:
    return read.value(name) or next(iter(read.possible.get(name, ())), None)


def _is_a_copy(db: sa.Connection, document: Document) -> bool:
    named = documents.find(db, document.duplicate_of) if document.duplicate_of else None
    return named is not None and named.sha256 == document.sha256
