"""A person's decision on mail that is waiting in review."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.directory import rules, samples, senders
from inkroute.catalog.directory.samples import NewSample
from inkroute.catalog.mail import documents, history, lifecycle, marks, outbox, waiting
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.imaging import decode_png
from inkroute.common.strings import checked_name, storable
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.archive import images
from inkroute.mailroom.directory import departments, gallery_samples
from inkroute.mailroom.flow import routing
from inkroute.mailroom.review import corrections, held_mail
from inkroute.mailroom.review.corrections import NamedSender
from inkroute.mailroom.services import Services
from inkroute.names import DISCARDED, REVIEW
from inkroute.results import Route
from inkroute.values import Candidate


def review(
    services: Services,
    id_: str,
    actor: str,
    *,
    names: Mapping[int, str | None] | None = None,
    enrol: Collection[int] = (),
    to: str | None = None,
    revision: int | None = None,
    sender: NamedSender | None = None,
    remember: bool | None = None,
    accept_account: bool = False,
    remember_addressee: bool = False,
    scope: Scope = ALL_MAIL,
    with_destination: Collection[str] = (),
) -> Document:
    """Name the sender and marks and enrol some marks, all of it or none, and route the document.

    `names` gives the sender of each mark by its id, or None for a stranger's. The document goes `to`
    a department, or else where routing now sends it, which may still be review. With the `revision`
    that the reviewer saw, any decision since then is a conflict.

    With `remember`, `to` becomes the sender's department. If that is None, it does so only for a sender
    who has none and is named here: as `sender`, or as the one name that is enrolled.

    Held mail is settled for good by `accept_account`, which puts its new accounts on file for the sender, or
    by `remember_addressee`, which sends all mail for its unit, or its person, `to` that department.
    """
    named = {mark: None if name is None else checked_name(name) for mark, name in (names or {}).items()}
    with services.catalog.reading() as db:
        _check_waiting(documents.get(db, id_), revision)
        found = _own_marks(db, id_, [*named, *enrol])
        named = _as_stored(db, named)
    if enrol and not scope.includes(REVIEW):
        raise InputError("forbidden", "Only someone who may see the mail in review can enrol marks.")
    new = [as_sample(services, found[mark], named.get(mark)) for mark in enrol]
    lesson = corrections.prepare_lesson(services, id_, sender, scope)

    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        _check_waiting(document, revision)
        if not sender and to and new and len({each.name for each in (*new, document.sender) if each}) == 1:
            sender = NamedSender(new[0].name, learn=False)
        if sender:
            corrections.name_sender(db, document, sender, lesson, actor)
        for mark, name in named.items():
            _name(db, found[mark], name, actor)
        for sample in new:
            samples.add(db, sample, actor)
        updated = documents.get(db, id_)
        if accept_account:
            held_mail.accept_accounts(db, updated, actor, scope)
        if to is not None:
            suggested = [document.route.suggested] if document.route and document.route.suggested else []
            to = departments.checked(db, to, actor, [*with_destination, *suggested])
        if remember_addressee:
            held_mail.remember_addressee(db, updated, to, actor, scope)
        if to is not None:
            if remember or (remember is None and sender and _lacks_department(db, updated, scope)):
                corrections.set_department(db, updated, to, actor, scope)
                held_mail.learn_usual_units(db, updated, actor)
            chosen = Route(to, None, (f"sent here by {storable(actor)}",))
            return _decide(db, document, chosen, actor, named)
        if corrections.sender_is_rejected(updated) and document.route:
            # Routed again, it would go by the evidence that was just rejected. So it waits for a person.
            return _decide(db, document, document.route, actor, named)
        lifecycle.revise(db, id_)
        revised = documents.get(db, id_)
    return route_revised(services, document, revised, actor, named)


def discard(services: Services, id_: str, actor: str, revision: int | None = None) -> Document:
    """Take junk out of review. It is delivered nowhere, and can be forwarded until retention deletes it."""
    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        _check_waiting(document, revision)
        outbox.withdraw(db, id_, {})
        route = Route(DISCARDED, None, (f"discarded by {storable(actor)}",))
        lifecycle.decide(db, id_, route, rules.latest_version(db), actor)
        history.record(db, document, actor, "discard", DISCARDED)
        audit.record(db, actor, "route.discard", id_)
        return documents.get(db, id_)


def _as_stored(db: sa.Connection, named: Mapping[int, str | None]) -> dict[int, str | None]:
    """With one spelling for each sender, whatever capitals were typed."""
    first: dict[str, str] = {}
    return {
        mark: name and first.setdefault(name.casefold(), samples.sender_spelling(db, name))
        for mark, name in named.items()
    }


def _check_waiting(document: Document, revision: int | None) -> None:
    if document.status != "review":
        by = f", decided by {document.decided_by}" if document.decided_by else ""
        raise ConflictError(
            "not_in_review",
            f"The document is not in review (status: {document.status}{by}). Go on to the next.",
        )
    corrections.check_revision(document, revision)


def route_revised(
    services: Services, was: Document, revised: Document, actor: str, named: Collection[int]
) -> Document:
    """Route by what a reviewer has stored, with no lock held meanwhile. In any doubt `rerouting` does it."""
    with services.catalog.reading() as db:
        seen = routing.snapshot(services, db, revised)
    decision = None if seen.unread else routing.decide(services, seen)
    with services.catalog.writing() as db:
        document = documents.get(db, was.id, lock=True)
        if decision and document == revised and seen.is_current(db):
            decision = decision.checked_for_repeats(db, document)
            decision.store_findings(db, document)
            return _decide(db, was, decision.conclusion.route, actor, named, decision.versions)
        waiting.make_due(db, [was.id])
        to = document.route.to if document.route else REVIEW
        audit.record(db, actor, "route.review", was.id, to=to, marks=sorted(named))
        return document


def _decide(
    db: sa.Connection,
    was: Document,
    route: Route,
    actor: str,
    named: Collection[int],
    versions: dict[str, Any] | None = None,
) -> Document:
    """A route with `versions` is routing's own. Any other is the person's, even if it leaves mail in review.

    Mail in review that a person has decided waits for a person, and is not routed again by itself.
    """
    decided_by = was.decided_by if versions and route.to == REVIEW else actor
    version = rules.latest_version(db)
    lifecycle.decide(db, was.id, route, version, decided_by, revision=was.revision + 1, versions=versions)
    if route.to != REVIEW:
        history.record(db, was, actor, "review", route.to)
    audit.record(db, actor, "route.review", was.id, to=route.to, marks=sorted(named), versions=versions)
    return documents.get(db, was.id)


def _lacks_department(db: sa.Connection, document: Document, scope: Scope) -> bool:
    stored = senders.find(db, document.sender.name) if document.sender else None
    return stored is not None and stored.department is None and scope.includes(REVIEW)


def _own_marks(db: sa.Connection, document: str, ids: Collection[int]) -> dict[int, StoredMark]:
    found = {mark.id: mark for mark in marks.of_document(db, document)}
    if not found.keys() >= set(ids):
        raise NotFoundError("not_found", "This document has no such mark. Read it again for its marks' ids.")
    return found


def as_sample(services: Services, mark: StoredMark, name: str | None) -> NewSample:
    if name is None:
        raise InputError("bad_name", "A mark cannot be enrolled without a name. Name it as well.")
    sample = gallery_samples.prepare(services, mark.kind, name, decode_png(images.crop(services, mark)))
    return replace(sample, document_id=mark.document_id)


def _name(db: sa.Connection, mark: StoredMark, name: str | None, actor: str) -> None:
    match = None if name is None else Candidate(name, 1.0)
    naming = replace(mark.naming, match=match, doubtful=False)
    if match:
        others = tuple(each for each in naming.candidates if each.name != name)
        confirmed = bool(naming.candidates) and naming.candidates[0].name == name
        naming = replace(naming, candidates=(match, *others), sample=naming.sample if confirmed else None)
    marks.set_naming(db, mark.id, naming, actor)
