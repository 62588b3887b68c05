"""Putting decided mail right: forwarding it, and naming its sender."""

from collections.abc import Collection
from dataclasses import dataclass

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.directory import rules, senders
from inkroute.catalog.mail import documents, history, lifecycle, outbox, waiting
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.strings import checked_name, storable
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.directory import departments, sender_examples
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.flow import routing, undelivered
from inkroute.mailroom.review import held_mail
from inkroute.mailroom.services import Services
from inkroute.names import DISCARDED, PARTS, REVIEW
from inkroute.results import Route, SenderMatch


@dataclass(frozen=True)
class NamedSender:
    """Who a person says sent a document; a `name` of None says that the stored sender is wrong.

    With `learn`, the document becomes evidence of that sender. `person` is guessed if it is None.
    """

    name: str | None
    person: bool | None = None
    learn: bool = True


def forward(
    services: Services,
    id_: str,
    to: str,
    actor: str,
    *,
    revision: int | None = None,
    note: str | None = None,
    sender: NamedSender | None = None,
    remember: bool = False,
    scope: Scope = ALL_MAIL,
    with_destination: Collection[str] = (),
) -> Document:
    """Send routed or discarded mail to another department, or back to review, where it waits for a person.

    The department that had it is told. With `remember`, the sender's other mail goes the same way from
    now on. `revision` is the one that the person saw, and `scope` is the mail that they may see.

    Undoing a discard is no such verdict: the mail waits as it did before, and follows its sender again.
    """
    with services.catalog.reading() as db:
        _check_routed(documents.get(db, id_), revision)
    lesson = prepare_lesson(services, id_, sender, scope)
    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        scope.check(db, id_)
        was = _check_routed(document, revision)
        if (to := departments.spelling(to)) != REVIEW:
            to = departments.checked(db, to, actor, with_destination)
        if to == was:
            raise ConflictError("already_there", f"The document is already in {to}. Choose another.")
        if sender:
            name_sender(db, document, sender, lesson, actor)
        if remember:
            set_department(db, documents.get(db, id_), None if to == REVIEW else to, actor, scope)
        note = storable(note or "").strip() or None
        undelivered.withdraw(db, document, to, actor, note)
        route = Route(to, None, (f"forwarded from {was} by {storable(actor)}", *filter(None, [note])))
        restored = to == REVIEW and _was_discarded_while_waiting(db, documents.get(db, id_))
        lifecycle.decide(db, id_, route, rules.latest_version(db), None if restored else actor, due=restored)
        history.record(db, document, actor, "forward", to, note)
        audit.record(db, actor, "route.forward", id_, **{"from": was, "to": to})
        if not restored or routing.recognise_again(db, documents.get(db, id_)):
            return documents.get(db, id_)
    # At once, so that it is never shown without its reasons for care.
    routing.route_again(services, id_)
    with services.catalog.reading() as db:
        return documents.get(db, id_)


def correct_sender(
    services: Services,
    id_: str,
    sender: NamedSender,
    actor: str,
    *,
    revision: int | None = None,
    scope: Scope = ALL_MAIL,
) -> Document:
    """Say who sent decided mail. Routed mail stays where it is, and its department is told."""
    with services.catalog.reading() as db:
        check_decided(documents.get(db, id_), revision)
    lesson = prepare_lesson(services, id_, sender, scope)
    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        scope.check(db, id_)
        check_decided(document, revision)
        if name_sender(db, document, sender, lesson, actor):
            lifecycle.revise(db, id_)
            outbox.announce_correction(db, id_)
        if document.status == "review" and document.route:
            if sender.name is None:  # routed again, it would go by the evidence that was just rejected
                lifecycle.decide(db, id_, document.route, rules.latest_version(db), actor)
            else:
                waiting.make_due(db, [id_])
        return documents.get(db, id_)


def prepare_lesson(services: Services, id_: str, sender: NamedSender | None, scope: Scope) -> Lesson | None:
    """Read what a document shows of its sender, outside any transaction.

    Evidence moves the mail in review, so only someone who may see that mail can add any.
    """
    if sender and sender.name is not None and sender.learn and scope.includes(REVIEW):
        lesson = sender_examples.prepare(services, id_, checked_name(sender.name), sender.person)
        return held_mail.without_news(services, lesson)
    return None


def name_sender(
    db: sa.Connection, document: Document, sender: NamedSender, lesson: Lesson | None, actor: str
) -> bool:
    """Set a locked document's sender and learn the lesson. Returns whether the name has changed."""
    name = None if sender.name is None else checked_name(sender.name)
    if name and (stored := senders.find(db, name)):
        name = stored.name
    before = document.sender.name if document.sender else None
    if before and before != name:
        senders.forget_document(db, document.id, actor)
    if lesson:
        sender_examples.teach(db, lesson, None, actor)
    match = SenderMatch(name, 1.0, (f"named by {storable(actor)}",)) if name else None
    lifecycle.set_sender(db, document.id, match, named_by=actor)
    if before != name:
        history.record(db, document, actor, "sender", name)
        audit.record(db, actor, "document.sender", document.id, name=name)
    return before != name


def set_department(
    db: sa.Connection, document: Document, department: str | None, actor: str, scope: Scope
) -> None:
    """Send the waiting and future mail of a document's sender to a department, or with None to review."""
    stored = senders.find(db, document.sender.name) if document.sender else None
    if stored is None:
        raise InputError("no_sender", "There is no sender to remember this for. Name the sender as well.")
    if stored.department != department and not scope.includes(stored.department):
        raise InputError(
            "forbidden", "This sender's mail goes to a department that you cannot see. Ask a supervisor."
        )
    senders.update(db, stored, actor, department=department)


def check_revision(document: Document, revision: int | None) -> None:
    revisions.check(revision, document.revision, "The document")


def sender_is_rejected(document: Document) -> bool:
    """Whether a person said that the evidence names the wrong sender, and named no other."""
    return bool(document.sender_named_by) and document.sender is None


def _was_discarded_while_waiting(db: sa.Connection, document: Document) -> bool:
    """By a person, since a rule would only discard it again, and not while a person held it in review."""
    if not (document.route and document.route.to == DISCARDED and document.decided_by):
        return False
    discards = [each for each in history.of_document(db, document.id) if each.action == "discard"]
    return bool(discards) and discards[-1].was_automatic and not sender_is_rejected(document)


def _check_routed(document: Document, revision: int | None) -> str:
    """Returns where it is."""
    if document.status != "routed" or not document.route:
        raise ConflictError(
            "not_routed", f"Only routed mail can be forwarded, and the status of this is {document.status}."
        )
    check_decided(document, revision)
    return document.route.to


def check_decided(document: Document, revision: int | None) -> None:
    if document.status not in ("routed", "review"):
        raise ConflictError(
            "not_decided", f"The document's status is {document.status}. Wait until it has been read."
        )
    if document.route and document.route.to == PARTS:
        raise ConflictError("is_a_stack", "This file was cut into parts. Choose one of the parts.")
    check_revision(document, revision)
