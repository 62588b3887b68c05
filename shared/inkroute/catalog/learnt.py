"""The mail that people have sorted, and the versions of what was learnt from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import departments
from inkroute.catalog.columns import NOW, insert_new, iso
from inkroute.catalog.schema.learning import learnt, sorted_mail
from inkroute.catalog.schema.mail import documents
from inkroute.common.strings import storable
from inkroute.errors import ConflictError
from inkroute.names import DISCARDED, PARTS

_VERSIONS_KEPT = 10
_FACTS = [column for column in learnt.c if column.name != "model"]
_IN_FORCE = sa.select(*_FACTS).where(learnt.c.in_force)
_BY_A_PERSON = (
    documents.c.status == "routed",
    documents.c.decided_by.is_not(None),
    documents.c.destination.not_in((PARTS, DISCARDED)),
)


@dataclass(frozen=True)
class Version:
    """One that `follows_decisions` is fitted again as reviewers' decisions come in."""

    version: int
    in_force: bool
    follows_decisions: bool
    report: dict[str, Any]
    created_by: str
    created_at: float

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"created_at": iso(self.created_at)}


def put_sorted(
    db: sa.Connection, sha256: str, department: str, sender: str | None, lines: Sequence[str]
) -> None:
    """Keep a sorted file's text. The same file in another folder has moved."""
    db.execute(sorted_mail.delete().where(sorted_mail.c.sha256 == sha256))
    department = departments.admit(db, department, "inkroute", closed_too=True)
    text = [storable(line) for line in lines]
    insert_new(
        db, sorted_mail, sha256=sha256, department=department, sender=sender, lines=text, created_at=NOW
    )


def sorted_files(db: sa.Connection, limit: int) -> Sequence[sa.Row[Any]]:
    """The newest, with `sha256`, `department`, `sender` and `lines`."""
    newest = (sorted_mail.c.created_at.desc(), sorted_mail.c.sha256)
    return db.execute(sa.select(sorted_mail).order_by(*newest).limit(limit)).all()


def decided_by_people(db: sa.Connection, limit: int) -> Sequence[sa.Row[Any]]:
    """The newest documents that a person routed, with `id`, `sha256`, `destination` and `sender`."""
    columns = (documents.c[name] for name in ("id", "sha256", "destination", "sender"))
    query = sa.select(*columns).where(*_BY_A_PERSON).order_by(documents.c.finished_at.desc())
    return db.execute(query.limit(limit)).all()


def decisions_since(db: sa.Connection, time: float) -> int:
    return db.scalar(sa.select(sa.func.count()).where(*_BY_A_PERSON, documents.c.finished_at > time)) or 0


def in_force(db: sa.Connection) -> Version | None:
    row = db.execute(_IN_FORCE).first()
    return Version(*row) if row else None


def versions(db: sa.Connection) -> list[Version]:
    """Newest first."""
    return [Version(*row) for row in db.execute(sa.select(*_FACTS).order_by(learnt.c.version.desc()))]


def model(db: sa.Connection, version: int) -> bytes | None:
    return db.scalar(sa.select(learnt.c.model).where(learnt.c.version == version))


def add(db: sa.Connection, data: bytes, report: dict[str, Any], actor: str) -> Version:
    """Save a version and put it in force."""
    version = (db.scalar(sa.select(sa.func.max(learnt.c.version))) or 0) + 1
    put_in_force(db, None)
    facts = {"report": report, "model": data, "created_by": actor, "created_at": NOW}
    if not insert_new(db, learnt, version=version, in_force=True, follows_decisions=True, **facts):
        raise ConflictError("changed", "Something else was learnt at the same moment. Learn again.")
    db.execute(learnt.delete().where(learnt.c.version <= version - _VERSIONS_KEPT))
    return versions(db)[0]


def put_in_force(db: sa.Connection, version: int | None) -> None:
    """An earlier version, which then stays as it is; or none."""
    db.execute(learnt.update().values(in_force=learnt.c.version == (version or 0), follows_decisions=False))


def forget(db: sa.Connection) -> None:
    for table in (sorted_mail, learnt):
        db.execute(table.delete())
