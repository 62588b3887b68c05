"""A person's word on what has not reached a department: send it again, or let it go."""

from collections.abc import Callable, Collection
from functools import partial

import sqlalchemy as sa

from inkroute.catalog.mail import outbox
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search import listing
from inkroute.catalog.search.listing import Filter
from inkroute.mailroom.services import Services


def _change(
    change: Callable[[sa.Connection, str, sa.Select[str] | None], int],
    action: str,
    services: Services,
    department: str,
    actor: str,
    since: float | None = None,
    ids: Collection[str] | None = None,
    scope: Scope = ALL_MAIL,
) -> int:
    where = Filter(since=since, scope=ALL_MAIL if scope.includes(department) else scope)
    with services.catalog.writing() as db:
        # None is all that it is owed, which includes news of mail that has left it or is deleted.
        selected = None if where == Filter() and ids is None else listing.selected(db, where, ids)
        if count := change(db, department, selected):
            audit.record(db, actor, action, department, count=count)
        return count


send = partial(_change, outbox.owe_again, "delivery.send")
"""Owe a department its skipped mail and all that has failed, withdrawals included, and count it."""

skip = partial(_change, outbox.skip_failed, "delivery.skip")
"""Stop owing a department what has failed, and count it. Retention may then delete that mail."""
