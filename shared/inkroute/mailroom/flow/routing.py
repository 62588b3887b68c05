"""Routing stored mail: take a snapshot, conclude with no lock held, and record that if the snapshot holds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.directory import changes, departments, learnt, recipients, references, rules, samples
from inkroute.catalog.mail import (
    documents,
    facts,
    found_references,
    lifecycle,
    marks,
    messages,
    outbox,
    steps,
    waiting,
)
from inkroute.catalog.mail.documents import UNFINISHED, Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import audit
from inkroute.facts.message_page import MessagePage
from inkroute.facts.notes import notes_of
from inkroute.mailroom.archive import indexing
from inkroute.mailroom.flow import parts, repeats
from inkroute.mailroom.services import Record, Services, rules_in_force
from inkroute.names import DISCARDED, REVIEW, SYSTEM
from inkroute.pipeline.reading import pages_to_read, unread
from inkroute.pipeline.routing import Conclusion, Knowledge, Mail, route_mail
from inkroute.routing import Rules
from inkroute.senders.index import document_keys

_MOST_NUMBERS = 500
"""Of the numbers in waiting mail, the first so many tie it to a reference that is listed later."""
_MOST_POSTPONEMENTS = 3
"""So often may changes overtake a document's routing. Then it goes by what was in force a moment ago."""


@dataclass(frozen=True)
class Snapshot:
    """A document and what it is routed by. `unread` are the pages that must be read first."""

    document: Document
    mail: Mail
    knowledge: Knowledge
    unread: list[int]
    revision: int
    rules_version: int
    learnt_version: int | None

    def is_current(self, db: sa.Connection) -> bool:
        """Whether nothing that mail is routed by has changed. The senders then stay so until the commit."""
        changes.hold(db)
        return (changes.revision(db), rules.latest_version(db)) == (self.revision, self.rules_version)


@dataclass(frozen=True)
class Decision:
    """`keys` tie mail that goes to review to the changes that could release it."""

    snapshot: Snapshot
    conclusion: Conclusion
    keys: set[int]
    versions: dict[str, Any]

    def checked_for_repeats(self, db: sa.Connection, document: Document) -> "Decision":
        """The same, but held if the locked document repeats a stored one."""
        return replace(self, conclusion=repeats.settle(db, document, self.conclusion))

    def store_findings(self, db: sa.Connection, document: Document) -> None:
        """Store all but the route."""
        if not document.sender_named_by and document.sender != self.conclusion.sender:
            lifecycle.set_sender(db, document.id, self.conclusion.sender)
        found = self.conclusion.extraction, self.conclusion.urgent
        if found != (document.extraction, document.urgent):
            lifecycle.set_extraction(db, document.id, *found)
        # Even with no list, as it may have been emptied since the mail was last routed.
        if self.conclusion.references or document.revision:
            found_references.replace(db, document.id, self.conclusion.references)
        if self.conclusion.facts:
            facts.replace(db, document.id, self.conclusion.facts)
        if document.split == "check" and document.page_count > 1:
            parts.propose(db, document.id, self.conclusion.proposed)
        if self.conclusion.route.to == REVIEW:
            waiting.set_keys(db, document.id, self.keys)


def route_step(services: Services, step: Step) -> Record:
    """The routing stage. A stack is cut into documents, and each of those has a routing step of its own."""
    with services.catalog.reading() as db:
        document = documents.get(db, step.document_id)
        seen = None if parts.is_cut(db, document.id) else snapshot(services, db, document)
    if seen is None:
        return parts.store_parts(services, document)
    if seen.unread:
        return partial(_read_first, seen)
    decision = decide(services, seen)
    if decision.conclusion.parts:
        return parts.store_parts(services, document, decision.conclusion.parts)
    index = indexing.once_routed(services, seen.mail.pages, seen.mail.messages)

    def record(db: sa.Connection, locked: Document) -> list[Step]:
        current = seen.is_current(db)
        if locked.postponed < _MOST_POSTPONEMENTS:
            again = recognise_again(db, locked)
            if again or not current:
                lifecycle.postpone(db, locked.id)
                return again or steps.add(db, [step])
        _store(db, locked, decision.checked_for_repeats(db, locked), current)
        return index(db, locked)

    return record


def route_again(services: Services, id_: str) -> list[Step]:
    """Route mail that waits in review, where it stays meanwhile. Gives the steps that must come first."""
    with services.catalog.reading() as db:
        if not (document := documents.find(db, id_)) or not document.waits_for_a_change:
            return []
        seen = snapshot(services, db, document)
    decision = None if seen.unread else decide(services, seen)
    with services.catalog.writing() as db:
        if documents.find(db, id_, lock=True) != document:
            return []
        if decision is None:
            return _read_first(seen, db, document)
        current, decision = seen.is_current(db), decision.checked_for_repeats(db, document)
        found = decision.conclusion
        if (found.route, found.sender) == (document.route, document.sender):
            decision.store_findings(db, document)
            lifecycle.keep_route(db, id_, seen.rules_version, due=not current)
            return []
        if found.route.to != REVIEW:
            # Mail never leaves review by a sample that has been removed, or by an outdated snapshot.
            if again := recognise_again(db, document):
                return again
            if not current:
                lifecycle.reopen(db, id_)
                return steps.add(db, [parts.routing_step(document)])
        _store(db, document, decision, current)
        return []


def note_fields(services: Services, id_: str) -> None:
    """Give its fields to mail that a person routed before it was read, so that a repeat of it is noticed."""
    with services.catalog.reading() as db:
        if not (document := documents.find(db, id_)):
            return
        seen = snapshot(services, db, document)
    found = route_mail(services.method, seen.knowledge, seen.mail)
    with services.catalog.writing() as db:
        if documents.find(db, id_, lock=True) == document:
            repeats.settle(db, document, found)
            lifecycle.set_extraction(db, id_, found.extraction, document.urgent)
            if found.facts:
                facts.replace(db, id_, found.facts)
            waiting.set_due(db, id_, False)


def snapshot(services: Services, db: sa.Connection, document: Document) -> Snapshot:
    return next(snapshots(services, db, [document]))


def snapshots(
    services: Services, db: sa.Connection, stored: Iterable[Document], draft: Rules | None = None
) -> Iterator[Snapshot]:
    """Read all that routing needs, by the rules in force or by a `draft`."""
    # The revisions come first: whatever is read after them is at least as new.
    revision, (version, in_force) = changes.revision(db), rules_in_force(db)
    model = learnt.in_force(db)
    knowledge = services.knowledge(db, in_force if draft is None else draft)
    depth_of = services.reading_depths(db, knowledge.rules)
    for document in stored:
        mail = Mail(
            marks.marked_pages(db, document.id),
            document.metadata,
            document.split,
            named=document.sender if document.sender_named_by else None,
            sure=not parts.is_doubtful(db, document),
            messages=messages.of_document(db, document.id),
            stored=document.extraction,
        )
        missing = unread(mail.pages, depth_of(document.metadata, document.split, document.page_count))
        yield Snapshot(
            document, mail, knowledge, missing, revision, version, model.version if model else None
        )


def decide(services: Services, seen: Snapshot) -> Decision:
    """Call it outside any transaction."""
    conclusion = route_mail(services.method, seen.knowledge, seen.mail)
    keys = _keys(seen.mail, conclusion) if conclusion.route.to == REVIEW else set()
    versions = {"rules": seen.rules_version, "senders": seen.revision, "learnt": seen.learnt_version}
    return Decision(seen, conclusion, keys, versions | services.software)


def next_steps(db: sa.Connection, document: Document, ended: str) -> list[Step]:
    """Add the steps that follow a locked document's last page step: text after the marks, then routing."""
    if document.status not in UNFINISHED:
        # It was read while it waited in review, where a person may have decided it meanwhile.
        waiting.make_due(db, [document.id])
        return []
    if document.reading_depth and ended != "text":
        read = marks.pages_with_content(db, document.id)
        if due := [page for page in pages_to_read(list(read), document.reading_depth) if not read[page]]:
            return _text_steps(db, document, due)
    return steps.add(db, [parts.routing_step(document)])


def recognise_again(db: sa.Connection, document: Document) -> list[Step]:
    """Send a locked document back to pruning if the gallery has changed since its marks were named."""
    if document.decided_by:
        return []
    changes.hold(db)
    pages = marks.pages_named_before(db, document.id, samples.revision(db))
    if pages and document.status == "review":
        lifecycle.reopen(db, document.id)
    return steps.add(db, (Step(document.id, "pruning", page, page, document.bulk) for page in pages))


def _store(db: sa.Connection, document: Document, decision: Decision, current: bool) -> None:
    route, version = decision.conclusion.route, decision.snapshot.rules_version
    if not current:
        route = departments.reorganisation(db).applied_to(route)
    decision.store_findings(db, document)
    if route.to == DISCARDED:
        outbox.withdraw(db, document.id, {})
    lifecycle.decide(db, document.id, route, version, due=not current, versions=decision.versions)
    basis = {"rules_version": version, "versions": decision.versions}
    if route.to == DISCARDED:
        audit.record(db, SYSTEM, "route.discard", document.id, rule=route.rule, **basis)
    elif not document.revision:
        audit.record(db, SYSTEM, "route.decide", document.id, to=route.to, **basis)
    elif route.to != REVIEW:
        audit.record(db, SYSTEM, "route.again", document.id, to=route.to, **basis)


def _read_first(seen: Snapshot, db: sa.Connection, document: Document) -> list[Step]:
    """What is in force needs more pages than it did when the mail came."""
    if document.status == "review":
        lifecycle.keep_route(db, document.id, seen.rules_version)
    return _text_steps(db, document, seen.unread)


def _text_steps(db: sa.Connection, document: Document, numbers: list[int]) -> list[Step]:
    whole = Step(document.id, "text", 1, document.page_count, document.bulk)
    # A step reads all its range, so a last page that stands apart has a step of its own.
    runs = (numbers,) if numbers[-1] - 1 in numbers else (numbers[:-1], numbers[-1:])
    return steps.add_missing(db, (step for run in runs for step in steps.covering(whole, run)))


def _keys(mail: Mail, conclusion: Conclusion) -> set[int]:
    namings = [mark.naming for page in mail.pages for mark in page.marks]
    names = {each.name for naming in namings if naming.match or naming.doubtful for each in naming.candidates}
    names |= conclusion.attribution.considered | ({conclusion.sender.name} if conclusion.sender else set())
    quoted = conclusion.quoted
    listed = references.waiting_keys(quoted.shapes[:_MOST_NUMBERS]) if quoted else references.ANY_ENTRY
    listed = listed | recipients.waiting_keys(conclusion.addressed)
    for note in notes_of(mail.messages):
        listed |= waiting.hashed(document_keys([replace(MessagePage.of(note), is_cover=True)]))
    if any(page.text.is_read for page in mail.pages):
        return waiting.hashed(document_keys(mail.pages), names) | listed
    return waiting.hashed(senders=names) | listed | {waiting.UNREAD}
