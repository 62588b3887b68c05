"""Sender records and their printed evidence."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.directory import changes, listed_senders, samples
from inkroute.catalog.directory import departments as records
from inkroute.catalog.mail import waiting
from inkroute.catalog.queries import as_dict, insert_new, is_serial, select_fields
from inkroute.catalog.records import audit
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.directory import clues, senders
from inkroute.catalog.schema.mail import documents
from inkroute.errors import NotFoundError
from inkroute.names import REVIEW, Kind
from inkroute.senders.index import sender_keys
from inkroute.senders.records import Clue, ClueKind, Sender, clue_key

Standing = Literal["ignored", "ours", "common"]
"""Why evidence is nobody's: a person said so, it is our own organisation's, or it is on everyone's mail."""
_LATEST_MAIL = 200
_RESTORED = "restored"
"""Common evidence that a person lets count again. The row stays, so that it is not noticed anew."""


@dataclass(frozen=True)
class StoredSender:
    id: int
    name: str
    person: bool
    department: str | None
    created_by: str
    created_at: float
    own_id: str | None

    def to_json(self) -> dict[str, Any]:
        facts = {"id": self.id, "name": self.name, "person": self.person, "department": self.department}
        return facts | {"own_id": self.own_id, "created_at": iso(self.created_at)}


@dataclass(frozen=True)
class StoredClue:
    """`document_id` is the stored mail that it was learnt from, if any."""

    id: int
    sender_id: int | None
    kind: ClueKind
    value: str
    document_id: str | None
    standing: Standing | None

    @property
    def clue(self) -> Clue:
        return Clue(self.kind, self.value)

    def to_json(self) -> dict[str, Any]:
        found = {"id": self.id, "kind": self.kind, "value": self.value, "document": self.document_id}
        return found | ({"standing": self.standing} if self.standing else {})


_CLUES = select_fields(clues, StoredClue).order_by(clues.c.id)
_NOBODYS = clues.c.sender_id.is_(None)
_IN_FORCE = sa.select(
    sa.exists().where(clues.c.sender_id.is_not(None)) | sa.exists().where(senders.c.department.is_not(None))
)


def find(db: sa.Connection, name: str) -> StoredSender | None:
    """The sender of this name, in any capitals."""
    row = db.execute(sa.select(senders).where(senders.c.name == samples.sender_spelling(db, name))).first()
    return StoredSender(*row) if row else None


def get(db: sa.Connection, name_or_id: str | int) -> StoredSender:
    if isinstance(name_or_id, str):
        which = senders.c.name == samples.sender_spelling(db, name_or_id)
    else:
        which = senders.c.id == name_or_id if is_serial(name_or_id) else sa.false()
    if row := db.execute(sa.select(senders).where(which)).first():
        return StoredSender(*row)
    raise no_such_sender()


def no_such_sender() -> NotFoundError:
    return NotFoundError("not_found", "There is no such sender. `inkroute senders list` shows their names.")


def listing(
    db: sa.Connection,
    after: str | None = None,
    limit: int | None = None,
    text: str | None = None,
    departments: Collection[str] | None = None,
) -> list[StoredSender]:
    """By name. `after` is the name that ends the page before, and `text` is a part of the name."""
    query = sa.select(senders).order_by(senders.c.name).limit(limit)
    if after is not None:
        query = query.where(senders.c.name > after)
    if text:
        query = query.where(senders.c.name.icontains(text, autoescape=True))
    if departments is not None:
        query = query.where(sa.func.coalesce(senders.c.department, REVIEW).in_(departments))
    return [StoredSender(*row) for row in db.execute(query)]


def departments(db: sa.Connection) -> list[str]:
    """The departments that some sender has, in order of name."""
    return sorted(filter(None, db.scalars(sa.select(senders.c.department).distinct())))


def add(db: sa.Connection, name: str, person: bool, actor: str) -> StoredSender:
    """The sender of this name, made if there is none."""
    changes.lock(db)
    if sender := find(db, name):
        return sender
    insert_new(db, senders, name=name, person=person, created_by=actor, created_at=NOW)
    changed(db, actor, "sender.add", name)
    return get(db, name)


def update(db: sa.Connection, sender: StoredSender, actor: str, **values: Any) -> StoredSender:
    """Set `department`, as it was typed, or `person`. Learning then leaves the department alone."""
    if "department" in values and (values["department"] or sender.department):
        listed_senders.keep_departments(db, [sender.id])
    if values.get("department") not in (None, sender.department):
        values["department"] = records.admit(db, values["department"], actor)
    if values := {column: value for column, value in values.items() if getattr(sender, column) != value}:
        changed(db, actor, "sender.change", sender.name, **values)
        db.execute(senders.update().where(senders.c.id == sender.id).values(values))
    return get(db, sender.id)


def clues_of(db: sa.Connection, sender_ids: Collection[int] | None) -> list[StoredClue]:
    """The evidence of these senders, oldest first; with None, that which counts for nobody."""
    whose = (
        _NOBODYS & (clues.c.standing != _RESTORED)
        if sender_ids is None
        else clues.c.sender_id.in_(sender_ids)
    )
    return [StoredClue(*row) for row in db.execute(_CLUES.where(whose))]


def add_clues(
    db: sa.Connection,
    sender: StoredSender | None,
    new: Iterable[Clue],
    actor: str,
    document: str | None = None,
    standing: Standing = "ignored",
) -> list[Clue]:
    """Add the evidence that the sender lacks, and return it. Without a sender, it has a `standing`."""
    changes.lock(db)
    known = clues_of(db, [sender.id] if sender else None)
    have = {each.clue for each in known if sender or each.standing in (standing, "ours")}
    added = [clue for clue in dict.fromkeys(new) if clue not in have]
    if added:
        if outranked := [each.id for each in known if each.clue in added]:
            db.execute(clues.delete().where(clues.c.id.in_(outranked)))
        facts = {"sender_id": sender and sender.id, "document_id": document, "created_by": actor}
        db.execute(
            clues.insert().values(created_at=NOW, standing=None if sender else standing),
            [facts | clue._asdict() for clue in added],
        )
        _evidence_changed(db, actor, "evidence.add", sender, added)
    return added


def remove_clue(db: sa.Connection, sender: StoredSender | None, id_: int, actor: str) -> StoredClue:
    changes.lock(db)
    for clue in clues_of(db, [sender.id] if sender else None):
        if clue.id == id_:
            removal = (
                clues.update().values(standing=_RESTORED) if clue.standing == "common" else clues.delete()
            )
            db.execute(removal.where(clues.c.id == id_))
            _evidence_changed(db, actor, "evidence.remove", sender, [clue.clue])
            return clue
    raise NotFoundError("not_found", "There is no such evidence. `inkroute senders show NAME` gives its ids.")


def erase_clue(db: sa.Connection, id_: int, actor: str) -> None:
    """As `remove_clue`, whoever's it is, and without the row that common evidence leaves."""
    changes.lock(db)
    if row := db.execute(clues.delete().where(clues.c.id == id_).returning(*clues.c)).first():
        sender = get(db, row.sender_id) if row.sender_id else None
        _evidence_changed(db, actor, "evidence.remove", sender, [Clue(row.kind, row.value)])


def all_clues(db: sa.Connection) -> list[StoredClue]:
    return [StoredClue(*row) for row in db.execute(_CLUES)]


def forget_document(db: sa.Connection, document: str, actor: str) -> set[str]:
    """Remove the samples and evidence that were learnt from a locked document, and give whose they were."""
    sampled = {samples.remove(db, each.id, actor).name for each in samples.listing(db, document_id=document)}
    learnt = clues.c.document_id == document
    taught = sa.select(senders.c.name).select_from(clues.outerjoin(senders)).where(learnt).distinct()
    ignored = [each.clue for each in clues_of(db, None) if each.document_id == document]
    names = db.scalars(taught).all()
    for name in names:
        changed(db, actor, "evidence.remove", name, ignored, document=document)
        db.execute(clues.delete().where(learnt))
        if name:
            samples.remove_sender_if_empty(db, name)
    return sampled | set(filter(None, names))


def mail_counts(db: sa.Connection, names: Collection[str], among: sa.ColumnElement[bool]) -> dict[str, int]:
    """How many of the documents that meet a condition each of these senders sent."""
    query = sa.select(documents.c.sender, sa.func.count()).where(documents.c.sender.in_(names), among)
    return as_dict(db, query.group_by(documents.c.sender))


def rules_met(db: sa.Connection, name: str) -> set[str]:
    """The names of the rules that have routed a sender's latest mail."""
    theirs = sa.select(documents.c.rule).where(documents.c.sender == name).order_by(documents.c.id.desc())
    return set(filter(None, db.scalars(theirs.limit(_LATEST_MAIL))))


def twins(db: sa.Connection) -> list[list[str]]:
    """The names that differ only in their capitals, as an earlier release allowed."""
    alike = defaultdict(list)
    for name in sorted(db.scalars(sa.select(senders.c.name))):
        alike[name.casefold()].append(name)
    return [names for names in alike.values() if len(names) > 1]


def any_in_force(db: sa.Connection) -> bool:
    """Whether any sender has printed evidence or a department."""
    return bool(db.scalar(_IN_FORCE))


def everything(db: sa.Connection) -> tuple[list[Sender], list[Clue], list[Clue]]:
    """Every sender, and the two lists of `nobodys`."""
    return _records(db, sa.true()), *nobodys(db)


def nobodys(db: sa.Connection) -> tuple[list[Clue], list[Clue]]:
    """The evidence that is ignored, and that which is ours.

    A name on everyone's mail is ours, but an account is not: it may be a factor's, or a fraudster's.
    """
    ignored, ours = list[Clue](), list[Clue]()
    for each in clues_of(db, None):
        is_ours = each.standing == "ours" or (each.standing == "common" and each.kind == "name")
        (ours if is_ours else ignored).append(each.clue)
    return ignored, ours


def with_a_standing(db: sa.Connection) -> set[str]:
    """The keys of the evidence that is nobody's, or was until a person restored it."""
    return {clue_key(*row) for row in db.execute(sa.select(clues.c.kind, clues.c.value).where(_NOBODYS))}


def named(db: sa.Connection, names: Collection[str]) -> list[Sender]:
    """Those of these senders that exist."""
    return _records(db, senders.c.name.in_(names))


def changed(
    db: sa.Connection,
    actor: str,
    action: str,
    name: str | None,
    ignored: Iterable[Clue] = (),
    /,
    **detail: object,
) -> None:
    """Record a change to a sender, or without a name to this `ignored` evidence."""
    keys = None if name else waiting.hashed(sender_keys(Sender("", clues=tuple(ignored))))
    changes.note(db, name, keys)
    audit.record(db, actor, action, name or "ignored evidence", **detail)


def _evidence_changed(
    db: sa.Connection, actor: str, action: str, sender: StoredSender | None, evidence: list[Clue]
) -> None:
    changed(
        db, actor, action, sender.name if sender else None, evidence, kinds=[each.kind for each in evidence]
    )


def _records(db: sa.Connection, which: sa.ColumnElement[bool]) -> list[Sender]:
    kinds: dict[str, set[Kind]] = defaultdict(set)
    enrolled = sa.select(senders.c.name, directory.samples.c.kind).distinct()
    for name, kind in db.execute(enrolled.where(directory.samples.c.name == senders.c.name, which)):
        kinds[name].add(kind)
    printed: dict[int, list[Clue]] = defaultdict(list)
    for _, sender_id, kind, value, *_ in db.execute(_CLUES.join_from(clues, senders).where(which)):
        printed[sender_id].append(Clue(kind, value))
    return [
        Sender(
            row.name,
            row.person,
            row.department,
            frozenset(kinds[row.name]),
            tuple(printed[row.id]),
            row.own_id,
        )
        for row in db.execute(sa.select(senders).where(which).order_by(senders.c.id))
    ]
