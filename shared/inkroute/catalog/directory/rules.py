"""Every version of the rules, as the text that was saved."""

from collections.abc import Collection
from dataclasses import dataclass

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import changes
from inkroute.catalog.records import audit
from inkroute.catalog.schema.directory import rules
from inkroute.errors import ConflictError, NotFoundError

_IN_FORCE = sa.select(rules).order_by(rules.c.version.desc()).limit(1)
_LATEST = sa.select(sa.func.max(rules.c.version))


@dataclass(frozen=True)
class SavedRules:
    """One version of the rules. Before any is saved, it is version 0, with no text."""

    version: int = 0
    text: str = ""
    created_by: str | None = None
    created_at: float | None = None


def latest_version(db: sa.Connection) -> int:
    return db.scalar(_LATEST) or 0


def get(db: sa.Connection, version: int | None = None) -> SavedRules:
    """The rules of `version`, or the current ones."""
    if version is not None and not 0 <= version <= (latest := latest_version(db)):
        raise NotFoundError("not_found", f"The rules have no version {version}. The latest is {latest}.")
    query = _IN_FORCE if version is None else sa.select(rules).where(rules.c.version == version)
    row = db.execute(query).first()
    return SavedRules(*row) if row else SavedRules()


def save(
    db: sa.Connection, text: str, actor: str, replaces: int | None = None, keys: Collection[int] | None = None
) -> SavedRules:
    """Add a version if the text differs. With `replaces`, refuse to overwrite another's change.

    `keys` are those of the waiting mail that the change can affect, if that is not all of it.
    """
    changes.lock(db)
    current = get(db)
    if text == current.text:
        return current
    if replaces not in (None, current.version):
        raise ConflictError(
            "rules_changed", "Someone has saved the rules meanwhile. Load them again and repeat your change."
        )
    version = current.version + 1
    db.execute(rules.insert().values(version=version, text=text, created_by=actor, created_at=NOW))
    changes.note(db, keys=keys)
    audit.record(db, actor, "rules.save", "rules", version=version)
    return get(db, version)
