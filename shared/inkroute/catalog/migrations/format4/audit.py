"""The audit trail finds a sender's entries, and forgets the names of those who were removed."""

from collections import defaultdict
from typing import Any

import sqlalchemy as sa
from alembic import op

_AUDIT = sa.table(
    "audit", *map(sa.column, ("id", "action", "subject", "sender")), sa.column("detail", sa.JSON)
)
_ERASED = "(erased)"


def upgrade() -> None:
    op.add_column("documents", sa.Column("versions", sa.JSON))
    op.add_column("audit", sa.Column("sender", sa.Text))
    _senders()
    op.create_index("audit_sender_ix", "audit", ["sender"])
    op.create_index("changes_sender_ix", "changes", ["sender"])
    # No process is running, so none needs a settled change to drop a sender that it has loaded.
    op.execute("UPDATE changes SET sender = NULL WHERE sender NOT IN (SELECT name FROM senders)")


def _senders() -> None:
    db = op.get_bind()
    entries: dict[str, list[tuple[sa.Row[Any], bool]]] = defaultdict(list)
    naming = sa.or_(*(_AUDIT.c.action.like(f"{each}.%") for each in ("sender", "evidence", "gallery")))
    naming |= _AUDIT.c.action.in_(("document.sender", "document.account"))
    for row in db.execute(sa.select(_AUDIT).where(naming).order_by(_AUDIT.c.id)).all():
        is_subject = row.action.startswith(("sender.", "evidence."))
        name = row.subject if is_subject else row.detail.get("name") or row.detail.get("sender")
        if name and name != "ignored evidence":
            earlier = entries.pop(row.detail["was"].casefold(), []) if "was" in row.detail else []
            entries[name.casefold()] += [*earlier, (row, is_subject)]
    named = sa.text("SELECT name FROM senders UNION SELECT sender FROM documents WHERE sender IS NOT NULL")
    known = {name.casefold() for name in db.scalars(named)}
    for name, rows in entries.items():
        for row, is_subject in rows:
            erased = {key: _ERASED for key in ("name", "was", "sender") if row.detail.get(key)}
            values = {"subject": _ERASED if is_subject else row.subject, "detail": row.detail | erased}
            db.execute(
                _AUDIT.update().where(_AUDIT.c.id == row.id), {"sender": name} if name in known else values
            )
