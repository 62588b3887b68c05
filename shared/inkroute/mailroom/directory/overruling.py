"""Saying when a sender's department does not decide where their mail goes."""

import sqlalchemy as sa

from inkroute.catalog.directory import departments, senders
from inkroute.catalog.directory.senders import StoredSender
from inkroute.catalog.mail import documents
from inkroute.catalog.scopes import Scope
from inkroute.mailroom.flow import routing
from inkroute.mailroom.rules import rewriting
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import DISCARDED, REVIEW


def of_sender(db: sa.Connection, sender: StoredSender, scope: Scope) -> list[str]:
    """A sentence for each rule that names the sender, or has taken mail of theirs, and sends it elsewhere."""
    if sender.department is None:
        return []
    in_force, now = rules_in_force(db)[1], departments.reorganisation(db)
    meeting = {*rewriting.naming(in_force, sender.name), *senders.rules_met(db, sender.name)}
    found = [
        f"{_called(rule.name, scope)} comes before their department: the mail that fits it {_fate(rule.to)}."
        for rule in in_force
        if rule.name in meeting
        and not rule.takes_everything
        and now.present(rule.to) not in ("", sender.department)
    ]
    closed = [f"{sender.department} is closed, so their mail waits in review."]
    return list(dict.fromkeys(found)) + closed * (sender.department in now.closed)


def of_mail_like(services: Services, id_: str, scope: Scope) -> list[str]:
    """A sentence if this was sent to its sender's department, where routing would not send its like."""
    with services.catalog.reading() as db:
        document = documents.get(db, id_)
        sender = document.sender and senders.find(db, document.sender.name)
        if not (sender and document.route and (sender.department or REVIEW) == document.route.to):
            return []
        seen = routing.snapshot(services, db, document)
    route = routing.decide(services, seen).conclusion.route
    if route.to == document.route.to or (route.to == REVIEW and not route.rule):
        return []
    cause = _called(route.rule, scope) if route.rule else route.because[0][:1].upper() + route.because[0][1:]
    return [f"{cause} comes before the sender's department, so mail like this still {_fate(route.to)}."]


def _fate(to: str) -> str:
    return "is discarded" if to == DISCARDED else f"goes to {to}"


def _called(rule: str, scope: Scope) -> str:
    """A confined person may not read the rules."""
    return "A rule" if scope.confined else f"Rule {rule!r}"
