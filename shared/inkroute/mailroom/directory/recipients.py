"""Keeping the list of recipients."""

import sqlalchemy as sa

from inkroute.catalog import changes, recipients
from inkroute.catalog.recipients import Recipient
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.strings import checked_name
from inkroute.errors import InputError
from inkroute.facts.recipients import recipient_key
from inkroute.mailroom.directory import departments
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import checked_department


def listing(services: Services) -> list[Recipient]:
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return recipients.listing(db)


def add(services: Services, name: str, to: str, actor: str) -> Recipient:
    """Send the waiting and future mail for a person or a unit to a department."""
    with services.catalog.writing() as db:
        return put(db, name, to, actor)


def put(db: sa.Connection, name: str, to: str, actor: str, scope: Scope = ALL_MAIL) -> Recipient:
    name, to = checked_name(name), checked_department(departments.spelling(to))
    if not (key := recipient_key(name)):
        raise InputError("bad_name", "That names nobody. Give a person or a unit as mail addresses them.")
    if to == REVIEW:
        raise InputError(
            "bad_department", "A recipient needs a department. To hold their mail, write a rule."
        )
    changes.lock(db)
    if (listed := recipients.find(db, key)) and not scope.includes(listed.department):
        raise InputError(
            "forbidden", "This recipient's mail goes to a department that you cannot see. Ask a supervisor."
        )
    return recipients.put(db, name, key, to, actor)


def remove(services: Services, which: str | int, actor: str) -> Recipient:
    """By their name in any spelling, or by their id."""
    with services.catalog.writing() as db:
        if isinstance(which, int):
            return recipients.remove(db, which, actor)
        if listed := recipients.find(db, recipient_key(checked_name(which))):
            return recipients.remove(db, listed.id, actor)
        raise recipients.no_such_recipient()
