"""The files that people have sorted, and the evidence of senders that each of them gave."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import changes, departments, learnt, samples, sender_names
from inkroute.catalog.directory.learnt import LEARNING
from inkroute.catalog.queries import any_row, as_dict, for_each, insert_new
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.directory import (
    clues,
    learnt_files,
    learnt_senders,
    sorted_evidence,
    sorted_mail,
)
from inkroute.catalog.schema.mail import documents
from inkroute.catalog.schema.records import audit, legal_holds
from inkroute.common.batching import batched
from inkroute.common.strings import storable
from inkroute.senders.records import Clue

_AT_ONCE = 500
_FILE = sorted_mail.c


def put(db: sa.Connection, sha256: str, department: str, lines: Sequence[str], **values: Any) -> None:
    """Keep what was read of a sorted file. One that an earlier release kept is read anew."""
    values |= {"department": _admitted(db, department), "lines": [storable(line) for line in lines]}
    if not insert_new(db, sorted_mail, sha256=sha256, created_at=NOW, **values):
        db.execute(sorted_mail.update().where(_FILE.sha256 == sha256).values(values))


def refile(db: sa.Connection, sha256: str, department: str, source: str) -> bool:
    """Note where a file is now, which may be another folder. False if it has not been read."""
    read = sorted_mail.update().where(_FILE.sha256 == sha256, _FILE.source.is_not(None))
    return bool(db.execute(read.values(department=_admitted(db, department), source=source)).rowcount)


def listing(db: sa.Connection) -> Iterable[sa.Row[Any]]:
    """Every file without its text, in order of hash, which owes nothing to its folder or its date."""
    names = ("sha256", "department", "sender", "source", "type", "unit", "version", "recognised")
    columns = (*(_FILE[name] for name in names), _FILE.reading.is_not(None).label("has_reading"))
    return db.execute(sa.select(*columns).order_by(_FILE.sha256))


def lines(db: sa.Connection, sha256s: Iterable[str]) -> dict[str, list[str]]:
    query = sa.select(_FILE.sha256, _FILE.lines)
    found: dict[str, list[str]] = {}
    for some in batched(sha256s, _AT_ONCE):
        found |= as_dict(db, query.where(_FILE.sha256.in_(some)))
    return found


def reading(db: sa.Connection, sha256: str) -> bytes | None:
    return db.scalar(sa.select(_FILE.reading).where(_FILE.sha256 == sha256))


def give(db: sa.Connection, files: Mapping[str, bool], sender: str | None) -> set[str]:
    """Give files, each with whether it was recognised, to a sender. Returns those that are still kept."""
    given: set[str] = set()
    for recognised in (True, False):
        update = sorted_mail.update().values(sender=sender, recognised=recognised).returning(_FILE.sha256)
        for some in batched((each for each in files if files[each] == recognised), _AT_ONCE):
            given.update(db.scalars(update.where(_FILE.sha256.in_(some))))
    return given


def note_evidence(
    db: sa.Connection,
    sha256: str,
    sender_id: int | None,
    given: Collection[Clue],
    sample_ids: Collection[str],
) -> None:
    """Say that a file gave this evidence. What a person had given already stays theirs."""
    own = sa.select(clues.c.id, clues.c.kind, clues.c.value).where(
        clues.c.sender_id == sender_id, clues.c.created_by == LEARNING
    )
    enrolled = sa.select(directory.samples.c.id).where(
        directory.samples.c.id.in_(sample_ids), directory.samples.c.created_by == LEARNING
    )
    rows = [{"clue_id": id_, "sample_id": None} for id_, *clue in db.execute(own) if Clue(*clue) in given]
    rows += [{"clue_id": None, "sample_id": id_} for id_ in db.scalars(enrolled)]
    for_each(db, sorted_evidence.insert().values(sha256=sha256), rows)


def is_pruned(db: sa.Connection, sender: str) -> bool:
    """Whether a person has removed evidence of this sender, which more of their mail would bring back."""
    return any_row(db, audit.c.sender == sender.casefold(), audit.c.action == "evidence.remove")


def set_learnt(db: sa.Connection, sha256s: Iterable[str], version: int) -> None:
    for some in batched(sha256s, _AT_ONCE):
        db.execute(sorted_mail.update().where(_FILE.sha256.in_(some)).values(version=version))


def forget(db: sa.Connection, sha256s: Iterable[str], decided: bool = False) -> None:
    """Erase these files, if they were sorted, with all that only they gave. `learning.refresh` follows.

    `decided` says that mail which a person routed is being erased, as that is an example too.
    """
    if sum(_drop(db, _FILE.sha256.in_(some), erase=True) for some in batched(sha256s, _AT_ONCE)) or decided:
        learnt.note_erasure(db)


def forget_all(db: sa.Connection) -> None:
    _drop(db, _FILE.sha256.is_not(None), erase=True)
    learnt.note_erasure(db)


def drop_after(db: sa.Connection, version: int) -> None:
    """Drop the files that only later versions learnt from, with all that only they gave."""
    _drop(db, _FILE.version > version)


def drop_unlearnt(db: sa.Connection) -> bool:
    """The same for the files that a stopped run has read. False if there are none."""
    return bool(_drop(db, _FILE.version.is_(None)))


def note_example(db: sa.Connection, digests: Iterable[str], sender_id: int | None) -> None:
    """Say that a sender was taught from a file with these digests."""
    known = db.scalars(sa.select(learnt_files.c.digest).where(learnt_files.c.sender_id == sender_id))
    if new := set(digests) - set(known):
        db.execute(learnt_files.insert().values(sender_id=sender_id), [{"digest": each} for each in new])


def digests(db: sa.Connection) -> list[str]:
    """The hashes of the sorted files and of their text."""
    return [each for row in db.execute(sa.select(_FILE.sha256, _FILE.fingerprint)) for each in row if each]


def was_learnt_from(db: sa.Connection, of_a_file: Collection[str]) -> bool:
    """Whether a file with one of these digests was sorted, taught a sender, or was routed by a person."""
    taught = (
        sa.exists().where(table.c.document_id == documents.c.id) for table in (clues, directory.samples)
    )
    found = (
        sa.exists().where(_FILE.sha256.in_(of_a_file)),
        sa.exists().where(_FILE.fingerprint.in_(of_a_file)),
        sa.exists().where(learnt_files.c.digest.in_(of_a_file)),
        sa.exists().where(documents.c.sha256.in_(of_a_file), sa.or_(sa.and_(*learnt.BY_A_PERSON), *taught)),
    )
    return bool(db.scalar(sa.select(sa.or_(*found))))


def _admitted(db: sa.Connection, department: str) -> str:
    return departments.admit(db, department, LEARNING, closed_too=True)


def _drop(db: sa.Connection, which: sa.ColumnElement[bool], erase: bool = False) -> int:
    """A whole archive may go at once, so no statement is run for each file or clue.

    The name of a sender who goes too leaves stored mail. With `erase` it always leaves the logs as well.
    """
    if not any_row(db, which):
        return 0
    changes.lock(db)
    names = sorted(filter(None, db.scalars(sa.select(_FILE.sender).where(which).distinct())))
    going, others = sa.select(_FILE.sha256).where(which), sorted_evidence.alias()

    def only_theirs(column: str) -> sa.Select[Any]:
        elsewhere = sa.exists().where(
            others.c[column] == sorted_evidence.c[column], others.c.sha256.not_in(going)
        )
        return sa.select(sorted_evidence.c[column]).where(sorted_evidence.c.sha256.in_(going), ~elsewhere)

    # A list that has the same value has made it its own.
    db.execute(clues.delete().where(clues.c.id.in_(only_theirs("clue_id")), ~clues.c.listed))
    db.execute(directory.samples.delete().where(directory.samples.c.id.in_(only_theirs("sample_id"))))
    count = db.execute(sorted_mail.delete().where(which)).rowcount
    samples.raise_revision(db)
    changes.note_senders(db, names)
    changes.note(db)
    for some in batched(names, _AT_ONCE):
        removed = _remove_empty(db, some)
        on_mail = sa.select(documents.c.sender).where(documents.c.sender.in_(removed)).distinct()
        for name in removed if erase else db.scalars(on_mail).all():
            sender_names.erase_name(db, name)
    return count


def _remove_empty(db: sa.Connection, names: Collection[str]) -> Sequence[str]:
    """Remove the found senders of whom nothing is left. Their other files may find them again."""
    sender = directory.senders.c
    kept = (
        sa.exists().where(directory.samples.c.name == sender.name),
        sa.exists().where(clues.c.sender_id == sender.id),
        sa.exists().where(learnt_senders.c.sender_id == sender.id, learnt_senders.c.overruled),
        sa.exists().where(legal_holds.c.sender_id == sender.id),
        sender.own_id.is_not(None),
    )
    empty = directory.senders.delete().where(
        sender.name.in_(names), sender.created_by == LEARNING, ~sa.or_(*kept)
    )
    removed = db.scalars(empty.returning(sender.name)).all()
    db.execute(sorted_mail.update().where(_FILE.sender.in_(removed)).values(sender=None, recognised=None))
    return removed
