"""Routed mail that has reached nobody. It follows a correction, as mail in review does.

It has reached nobody if it is owed to a department that the file of destinations leaves out, or if its
department was a slip of the keyboard. Any other mail may have been collected, and stays where it went.
"""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog.directory import changes, departments, rules
from inkroute.catalog.mail import documents, lifecycle, outbox, steps, stranded, waiting
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import audit
from inkroute.common.batching import batched
from inkroute.mailroom.directory import destinations
from inkroute.mailroom.flow import parts, routing
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import REVIEW, SYSTEM
from inkroute.results import Route
from inkroute.routing import Rules

_AT_ONCE = 200


def find(
    services: Services, db: sa.Connection, ruled: Rules, senders: Collection[str] | None = None
) -> list[str]:
    """Such mail, once these rules are in force; perhaps only what a change to some `senders` concerns."""
    listed = destinations.entries(services.settings)
    ids = stranded.in_departments(db, stranded.slips(db, {*(listed or ()), *ruled.destinations}))
    if listed is not None:
        left_out = [each.name for each in departments.listing(db) if not listed.channel(each)]
        ids += stranded.owed(db, left_out, senders, automatic=True)
    return sorted(set(ids))


def make_due(services: Services, senders: Collection[str] | None) -> None:
    """Mark such mail of these senders, or with None all of it, to be routed again."""
    with services.catalog.reading() as db:
        ids = find(services, db, rules_in_force(db)[1], senders)
    for batch in batched(ids, _AT_ONCE):
        with services.catalog.writing(durable=False) as db:
            stranded.make_due(db, batch)


def route_again(services: Services, id_: str) -> list[Step]:
    """If mail that is due would now go elsewhere, take it back and give the step that routes it."""
    with services.catalog.reading() as db:
        if not (document := documents.find(db, id_)) or document.status != "routed" or not document.route:
            return []
        seen = None if document.decided_by else routing.snapshot(services, db, document)
    if seen is None:  # what a person routed stays, and is due only for its fields
        routing.note_fields(services, id_)
        return []
    to = None if seen.unread else routing.decide(services, seen).conclusion.route.to
    with services.catalog.writing() as db:
        if documents.find(db, id_, lock=True) != document:
            return []
        delivery = outbox.of_document(db, id_)
        if to == document.route.to or not delivery or delivery.state == "delivered":
            waiting.set_due(db, id_, to == document.route.to and not seen.is_current(db))
            return []
        withdraw(db, document, to or REVIEW, SYSTEM)
        lifecycle.reopen(db, id_)
        return steps.add(db, [parts.routing_step(document)])


def forget_slips(services: Services) -> None:
    """Remove the mistyped departments that no mail is in any more, so that nobody is offered them."""
    listed = destinations.entries(services.settings) or ()
    with services.catalog.reading() as db:
        if not _slips(db, listed):
            return
    with services.catalog.writing() as db:
        changes.lock(db)
        for name in _slips(db, listed):
            if stranded.remove_if_empty(db, name):
                audit.record(db, SYSTEM, "department.remove", name)


def take_back(db: sa.Connection, department: str, actor: str) -> int:
    """Send the mail that is owed to a department back to review, and count it."""
    ids, version = stranded.owed(db, [department]), rules.latest_version(db)
    route = Route(REVIEW, None, (f"{department} was closed before it had received this",))
    for id_ in ids:
        document = documents.get(db, id_, lock=True)
        withdraw(db, document, REVIEW, actor)
        lifecycle.decide(db, id_, route, version, document.decided_by, due=not document.decided_by)
        audit.record(db, actor, "route.again", id_, to=REVIEW, rules_version=version)
    return len(ids)


def withdraw(db: sa.Connection, document: Document, to: str, actor: str, note: str | None = None) -> None:
    """Tell the department of a locked document, if that may have arrived, where it is going instead."""
    assert document.route
    mail = {"id": document.id, "source": document.source, "revision": document.revision + 1}
    outbox.withdraw(db, document.id, mail | {"from": document.route.to, "to": to, "by": actor, "note": note})


def _slips(db: sa.Connection, listed: Collection[str]) -> list[str]:
    return stranded.slips(db, {*listed, *rules_in_force(db)[1].destinations})
