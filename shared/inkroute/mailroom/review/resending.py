"""A person's word on what has not reached a department: send it again, or let it go."""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog.mail import outbox
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search import listing
from inkroute.catalog.search.listing import Filter
from inkroute.mailroom.services import Services


def send(
    services: Services,
    department: str,
    actor: str,
    since: float | None = None,
    ids: Collection[str] | None = None,
    scope: Scope = ALL_MAIL,
) -> int:
    """Owe a department its skipped mail and all that has failed, withdrawals included, and count it."""
    with services.catalog.writing() as db:
        if owed := outbox.owe_again(db, department, _selected(db, department, since, ids, scope)):
            audit.record(db, actor, "delivery.send", department, count=owed)
        return owed


def skip(
    services: Services,
    department: str,
    actor: str,
    since: float | None = None,
    ids: Collection[str] | None = None,
    scope: Scope = ALL_MAIL,
) -> int:
    """Stop owing a department what has failed, and count it. Retention may then delete that mail."""
    with services.catalog.writing() as db:
        if skipped := outbox.skip_failed(db, department, _selected(db, department, since, ids, scope)):
            audit.record(db, actor, "delivery.skip", department, count=skipped)
        return skipped


def _selected(
    db: sa.Connection, department: str, since: float | None, ids: Collection[str] | None, scope: Scope
) -> sa.Select[str] | None:
    """None is all that the department is owed, which includes news of mail that has left it or is deleted."""
    where = Filter(since=since, scope=ALL_MAIL if scope.includes(department) else scope)
    return None if where == Filter() and ids is None else listing.selected(db, where, ids)
