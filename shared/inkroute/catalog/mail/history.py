"""What people decided about each document, and what their decision replaced."""

from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.queries import select_fields
from inkroute.catalog.schema.mail import history

Action = Literal["review", "forward", "discard", "sender", "cut"]


@dataclass(frozen=True)
class Change:
    """`before` and `after` are departments, or names if the action is `sender`.

    `because` gives the reasons for `before`, and `was_automatic` says that no person had chosen it.
    """

    at: float
    actor: str
    action: Action
    before: str | None
    after: str | None
    because: list[str]
    was_automatic: bool
    note: str | None


def record(
    db: sa.Connection, was: Document, actor: str, action: Action, after: str | None, note: str | None = None
) -> None:
    """Add a change to the history of a document, which is given as it `was` before the change."""
    if action == "sender":
        before, because = (was.sender.name, was.sender.because) if was.sender else (None, ())
    else:
        before, because = (was.route.to, was.route.because) if was.route else (None, ())
    person = was.sender_named_by if action == "sender" else was.decided_by
    replaced = {"before": before, "because": list(because), "was_automatic": person is None}
    change = {"at": NOW, "actor": actor, "action": action, "after": after, "note": note or None}
    db.execute(history.insert().values(document_id=was.id, **replaced, **change))


def of_document(db: sa.Connection, document: str) -> list[Change]:
    """Oldest first."""
    query = select_fields(history, Change).order_by(history.c.id)
    return [Change(*row) for row in db.execute(query.where(history.c.document_id == document))]
