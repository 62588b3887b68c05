"""What a reviewer's decision on held mail teaches: a new account, or where a recipient's mail goes."""

from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import senders
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import Scope
from inkroute.errors import InputError
from inkroute.mailroom.directory import recipients
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW, Reason
from inkroute.senders.records import Clue


def accept_accounts(db: sa.Connection, document: Document, actor: str, scope: Scope) -> None:
    """Put the new accounts of a locked document on file for its sender."""
    _check_may_teach(scope)
    if not (accounts := _held_for(document, "account")):
        raise InputError(
            "nothing_to_accept", "This mail shows no new account. Decide it without accepting one."
        )
    if not (stored := document.sender and senders.find(db, document.sender.name)):
        raise InputError(
            "no_sender", "There is no sender to accept this account for. Name the sender as well."
        )
    senders.add_clues(db, stored, [Clue("account", value) for value in accounts], actor, document.id)
    audit.record(db, actor, "document.account", document.id, sender=stored.name, count=len(accounts))


def remember_addressee(
    db: sa.Connection, document: Document, to: str | None, actor: str, scope: Scope
) -> None:
    """List whoever a locked document was held for: the person if it is personal, and else the unit."""
    _check_may_teach(scope)
    personal = any(hold.reason == "personal" for hold in (document.route.holds if document.route else ()))
    if not (names := _held_for(document, "personal" if personal else "unit")):
        raise InputError(
            "no_addressee", "No addressee was read on this mail. Decide it without remembering one."
        )
    if to is None:
        raise InputError(
            "no_department", "There is nowhere to send this addressee's mail. Choose a department."
        )
    recipients.put(db, names[0], to, actor, scope)


def learn_usual_units(db: sa.Connection, document: Document, actor: str) -> None:
    """This mail has set its sender's department, so the unit that it is addressed to is no news any more."""
    if stored := document.sender and senders.find(db, document.sender.name):
        senders.add_clues(
            db, stored, [Clue("unit", unit) for unit in _held_for(document, "unit")], actor, document.id
        )


def without_news(services: Services, lesson: Lesson) -> Lesson:
    """Saying who sent mail accepts neither a second account of theirs nor the unit that it is for."""
    on_file = services.senders.current().accounts(lesson.name)
    withheld = ("unit", "iban", "account") if on_file else ("unit",)
    return replace(lesson, clues=tuple(clue for clue in lesson.clues if clue.kind not in withheld))


def _held_for(document: Document, reason: Reason) -> list[str]:
    holds = document.route.holds if document.route else ()
    return [hold.value for hold in holds if hold.reason == reason and hold.value]


def _check_may_teach(scope: Scope) -> None:
    if not scope.includes(REVIEW):
        raise InputError(
            "forbidden", "Only someone who may see the mail in review can settle this for other mail."
        )
