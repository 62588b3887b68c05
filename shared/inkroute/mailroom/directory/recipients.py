"""Keeping the list of recipients."""

import sqlalchemy as sa

from inkroute.catalog.directory import changes, recipients
from inkroute.catalog.directory.recipients import Recipient
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.strings import checked_name
from inkroute.errors import ConflictError, InputError
from inkroute.facts.recipients import as_addressed, function_of, name_words, recipient_key
from inkroute.mailroom.directory import departments
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.recipients import Listed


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
    name, key = checked_recipient(name)
    changes.lock(db)
    listed = _called(db, name, key)
    if not all(scope.includes(each.department) for each in listed):
        raise InputError(
            "forbidden", "This recipient's mail goes to a department that you cannot see. Ask a supervisor."
        )
    return recipients.put(db, Listed(name, key, _checked_department(to)), _only(listed), actor)


def move(services: Services, id_: int, to: str, actor: str, revision: int | None = None) -> Recipient:
    with services.catalog.writing() as db:
        was = recipients.locked(db, id_, revision)
        return recipients.put(db, Listed(was.name, was.key, _checked_department(to)), was, actor)


def remove(services: Services, which: str | int, actor: str, revision: int | None = None) -> Recipient:
    """By their name in any spelling, or by their id."""
    with services.catalog.writing() as db:
        if isinstance(which, int):
            return recipients.remove(db, which, actor, revision)
        if listed := _only(_called(db, *checked_recipient(which))):
            return recipients.remove(db, listed.id, actor)
        raise recipients.no_such_recipient()


def checked_recipient(name: str) -> tuple[str, str]:
    """The name as mail would have it, and its key."""
    if not (key := recipient_key(as_addressed(name))):
        raise InputError("bad_name", "That names nobody. Give a person or a unit as mail addresses them.")
    return as_addressed(checked_name(name)), key


def identity(name: str, key: str) -> object:
    """What two spellings of one recipient share. A key leaves out "Al" and "Le", which a person needs."""
    return key if function_of(name) else (key, name_words(name))


def _checked_department(to: str) -> str:
    if departments.spelling(to) == REVIEW:
        raise InputError(
            "bad_department", "A recipient needs a department. To hold their mail, write a rule."
        )
    return to


def _called(db: sa.Connection, name: str, key: str) -> list[Recipient]:
    return [each for each in recipients.with_key(db, key) if identity(each.name, key) == identity(name, key)]


def _only(listed: list[Recipient]) -> Recipient | None:
    if len(listed) > 1:
        ids = ", ".join(f"{each.id} in {each.department}" for each in listed)
        raise ConflictError(
            "ambiguous_name",
            f"Several people have this name ({ids}). Remove one by their id, or import the list.",
        )
    return listed[0] if listed else None
