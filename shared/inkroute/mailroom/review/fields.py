"""A person's correction of a document's type and fields, and what it teaches about its sender."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import senders
from inkroute.catalog.mail import documents, lifecycle, outbox, repeats
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.facts.fields import habits
from inkroute.facts.fields.reading import choices, corrected, lessons
from inkroute.facts.fields.typed import check_name, checked_value
from inkroute.mailroom.archive import indexing
from inkroute.mailroom.flow.repeats import bill_key
from inkroute.mailroom.review import corrections, reviewing
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.pipeline.reading import FIRST_PAGES
from inkroute.results import Extraction, Field
from inkroute.senders.records import Clue
from inkroute.values import Box, MarkedPage


class Corrected(NamedTuple):
    """`taught` are the habits that its sender's other mail is now read by."""

    document: Document
    taught: list[str]


def choices_in(services: Services, id_: str) -> dict[str, list[Field]]:
    """For each field, the print that a person can choose as its value."""
    return choices(indexing.whole_text(services, id_, FIRST_PAGES))


def correct(
    services: Services,
    id_: str,
    changes: Mapping[str, Field | None],
    actor: str,
    *,
    revision: int | None = None,
    teach: bool = True,
    scope: Scope = ALL_MAIL,
) -> Corrected:
    """Set the "type" and any fields of decided mail; None says that it has no such field.

    Mail in review is then routed again. Routed mail stays where it is, and its department is told.
    """
    if not changes:
        raise InputError("bad_field", "Nothing is corrected. Give the type, or a field.")
    for name in changes:
        check_name(name)
    typed = {
        name: each._replace(value=checked_value(name, each.value)) for name, each in changes.items() if each
    }
    with services.catalog.reading() as db:
        corrections.check_decided(documents.get(db, id_), revision)
    pages = indexing.whole_text(services, id_, FIRST_PAGES)
    offered = choices(pages)
    learnt = [text for name, each in typed.items() for text in lessons(pages, name, each)]
    fields = {
        name: _placed(each, offered[name], pages, actor) for name, each in typed.items() if name != "type"
    }
    said = Extraction(typed["type"].value if "type" in typed else None, fields, corrected=frozenset(changes))

    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        scope.check(db, id_)
        corrections.check_decided(document, revision)
        now = corrected(document.extraction, said)
        now = replace(now, corrected=now.corrected | document.extraction.corrected)
        lifecycle.set_extraction(db, id_, now, document.urgent)
        # It changes how other mail is read, so it takes the right to see the mail in review.
        taught = _teach(db, document, learnt, actor) if teach and scope.includes(REVIEW) else []
        repeats.claim(db, id_, bill_key(now))
        lifecycle.revise(db, id_)
        audit.record(db, actor, "document.fields", id_, names=sorted(changes))
        if document.status == "routed":
            outbox.announce_correction(db, id_)
        revised = documents.get(db, id_)
    if revised.waits_for_a_change:
        revised = reviewing.route_revised(services, document, revised, actor, ())
    return Corrected(revised, taught)


def _placed(given: Field, offered: Sequence[Field], pages: Sequence[MarkedPage], actor: str) -> Field:
    """At the place that was given, or else where the value is printed."""
    frames = (Box(0, 0, page.width, page.height) for page in pages if page.number == given.page)
    if given.box and not any(given.box.overlap(frame) for frame in frames):
        raise InputError("bad_field", "That place is not on a page of this document. Check `page` and `box`.")
    printed = (each for each in offered if each.value == given.value.lstrip("-"))
    place = given if given.box else next(printed, Field(""))
    return Field(given.value, place.page, place.box, by=storable(actor))


def _teach(db: sa.Connection, document: Document, learnt: Sequence[str], actor: str) -> list[str]:
    """The newest habit of each subject replaces the one before."""
    sender = senders.find(db, document.sender.name) if document.sender and learnt else None
    if sender is None:
        return []
    new = {habits.subject(text): text for text in learnt}
    for old in senders.clues_of(db, [sender.id]):
        if (
            old.clue.kind == "field"
            and new.get(habits.subject(old.clue.value), old.clue.value) != old.clue.value
        ):
            senders.remove_clue(db, sender, old.id, actor)
    senders.add_clues(db, sender, [Clue("field", text) for text in new.values()], actor, document.id)
    return list(new.values())
