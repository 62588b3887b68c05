"""The versions of what was learnt, and the departments that the one in force gives to senders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, Serial, Text, iso
from inkroute.catalog.directory import changes
from inkroute.catalog.queries import for_each
from inkroute.catalog.records import audit
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import departments, learnt, learnt_departments, learnt_senders
from inkroute.catalog.schema.mail import documents
from inkroute.names import DISCARDED, PARTS

LEARNING: Final = "learning"
"""Who made the senders that were found in sorted mail, and their evidence."""

_VERSIONS_KEPT = 10
_FACTS = [column for column in learnt.c if column.name != "model"]
_IN_FORCE = sa.select(*_FACTS).where(learnt.c.in_force)
_ERASURES = counters.c.name == "erased examples"
_SENDERS = directory.senders.outerjoin(learnt_senders)
_OURS_TO_SET = (
    learnt_senders.c.overruled.is_not(True),
    directory.senders.c.department.is_not_distinct_from(learnt_senders.c.department),
)
BY_A_PERSON: Final = (
    documents.c.status == "routed",
    documents.c.decided_by.is_not(None),
    documents.c.destination.not_in((PARTS, DISCARDED)),
)


@dataclass(frozen=True)
class Version:
    """One that `follows_decisions` is fitted again as reviewers' decisions come in.

    `erasures` is how many examples had been erased when its fit began.
    """

    version: int
    in_force: bool
    follows_decisions: bool
    report: dict[str, Any]
    created_by: str
    created_at: float
    erasures: int

    @property
    def imported(self) -> bool:
        """Its examples stayed in another home, so it cannot be fitted again."""
        return bool(self.report.get("imported"))

    def to_json(self) -> dict[str, Any]:
        shown = {name: value for name, value in vars(self).items() if name != "erasures"}
        return shown | {"created_at": iso(self.created_at)}


def decided_by_people(db: sa.Connection, limit: int) -> Sequence[sa.Row[Any]]:
    """The newest documents that a person routed, with `id`, `sha256`, `destination` and `sender`."""
    columns = (documents.c[name] for name in ("id", "sha256", "destination", "sender"))
    query = sa.select(*columns).where(*BY_A_PERSON).order_by(documents.c.finished_at.desc())
    return db.execute(query.limit(limit)).all()


def decisions_since(db: sa.Connection, time: float) -> int:
    return db.scalar(sa.select(sa.func.count()).where(*BY_A_PERSON, documents.c.finished_at > time)) or 0


def in_force(db: sa.Connection) -> Version | None:
    row = db.execute(_IN_FORCE).first()
    return Version(*row) if row else None


def versions(db: sa.Connection) -> list[Version]:
    """Newest first."""
    return [Version(*row) for row in db.execute(sa.select(*_FACTS).order_by(learnt.c.version.desc()))]


def model(db: sa.Connection, version: int) -> bytes | None:
    return db.scalar(sa.select(learnt.c.model).where(learnt.c.version == version))


def set_model(db: sa.Connection, version: int, data: bytes) -> None:
    db.execute(learnt.update().where(learnt.c.version == version).values(model=data))


def set_by_others(db: sa.Connection) -> set[str]:
    """The senders whose department, or lack of one, was a person's or a list's choice."""
    return set(
        db.scalars(sa.select(directory.senders.c.name).select_from(_SENDERS).where(~sa.and_(*_OURS_TO_SET)))
    )


def add(
    db: sa.Connection,
    data: bytes,
    report: dict[str, Any],
    of_senders: Mapping[str, str],
    erasures: int,
    actor: str,
    follows_decisions: bool = True,
) -> Version:
    """Save a version, with the departments `of_senders`, and put it in force. Stale versions go."""
    changes.lock(db)
    version = (db.scalar(sa.select(sa.func.max(learnt.c.version))) or 0) + 1
    facts = {"report": report, "model": data, "erasures": erasures, "created_by": actor, "created_at": NOW}
    db.execute(learnt.insert().values(version=version, in_force=False, follows_decisions=False, **facts))
    named = db.execute(sa.select(directory.senders.c.id, directory.senders.c.name))
    rows = [{"sender_id": id_, "department": of_senders[name]} for id_, name in named if name in of_senders]
    for_each(db, learnt_departments.insert().values(version=version), rows)
    put_in_force(db, version)
    db.execute(learnt.update().where(learnt.c.in_force).values(follows_decisions=follows_decisions))
    db.execute(
        learnt.delete().where((learnt.c.version <= version - _VERSIONS_KEPT) | (learnt.c.erasures < erasures))
    )
    return versions(db)[0]


def put_in_force(db: sa.Connection, version: int | None) -> None:
    """A kept version, which then stays as it is; or none. The senders' departments follow."""
    changes.note(db)
    db.execute(learnt.update().values(in_force=learnt.c.version == (version or 0), follows_decisions=False))
    sender, given = directory.senders.c, learnt_departments.c
    wanted = (
        sa.select(given.department)
        .join(departments, departments.c.name == given.department)
        .where(given.version == (version or 0), given.sender_id == sender.id, ~departments.c.closed)
        .scalar_subquery()
    )
    differing = sa.select(sender.id, sender.name, wanted).select_from(_SENDERS)
    changed = db.execute(differing.where(*_OURS_TO_SET, sender.department.is_distinct_from(wanted))).all()
    if rows := [{"who": id_, "to": to} for id_, _, to in changed]:
        who, to = sa.bindparam("who", type_=Serial), sa.bindparam("to", type_=Text)
        db.execute(directory.senders.update().where(sender.id == who).values(department=to), rows)
        db.execute(learnt_senders.delete().where(learnt_senders.c.sender_id == who), rows)
        db.execute(learnt_senders.insert().values(sender_id=who, department=to, overruled=False), rows)
    changes.note_senders(db, [name for _, name, _ in changed])
    for _, name, department in changed:
        audit.record(db, LEARNING, "sender.change", name, department=department)


def hand_over(db: sa.Connection) -> None:
    """Let the senders keep the departments that learning gave them, whatever comes into force."""
    db.execute(learnt_senders.delete().where(~learnt_senders.c.overruled))


def drop_after(db: sa.Connection, version: int) -> None:
    db.execute(learnt.delete().where(learnt.c.version > version))


def erasures(db: sa.Connection) -> int:
    return db.execute(sa.select(counters.c.value).where(_ERASURES)).scalar_one()


def note_erasure(db: sa.Connection) -> None:
    """An example is gone. The version in force is stale until it is fitted again, and the others go now."""
    db.execute(counters.update().where(_ERASURES).values(value=counters.c.value + 1))
    db.execute(learnt.delete().where(~learnt.c.in_force))
