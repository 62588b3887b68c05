"""Renaming, merging and removing a sender wherever the catalog has their name."""

import json

import sqlalchemy as sa

from inkroute.catalog.directory import changes, samples, senders
from inkroute.catalog.directory.senders import StoredSender
from inkroute.catalog.mail.documents import SENDER_COLUMNS
from inkroute.catalog.queries import for_each, insert_new
from inkroute.catalog.records import audit, legal_holds
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.directory import clues, sorted_mail
from inkroute.catalog.schema.mail import documents, marks
from inkroute.catalog.schema.records import removed_senders


def lock_mail(db: sa.Connection, *names: str) -> None:
    """Lock the documents that a change to these senders rewrites, and then the senders."""
    for name in names:
        on_marks = sa.select(marks.c.document_id).where(_lists(name))
        theirs = sa.select(documents.c.id).where((documents.c.sender == name) | documents.c.id.in_(on_marks))
        db.execute(theirs.order_by(documents.c.id).with_for_update()).all()
    changes.lock(db)


def rename(db: sa.Connection, sender: StoredSender, new: str, actor: str) -> None:
    db.execute(directory.senders.update().where(directory.senders.c.id == sender.id).values(name=new))
    _replace_name(db, sender.name, new)
    senders.changed(db, actor, "sender.rename", new, was=sender.name)


def merge(db: sa.Connection, source: StoredSender, into: StoredSender, actor: str) -> None:
    """`into` keeps its department and its id, or takes those of `source` if it has none."""
    known = {each.clue for each in senders.clues_of(db, [into.id])}
    moved = [
        each.id for each in senders.clues_of(db, [source.id]) if each.kind == "seal" or each.clue not in known
    ]
    db.execute(clues.update().where(clues.c.id.in_(moved)).values(sender_id=into.id))
    legal_holds.move(db, "sender_id", source.id, into.id)
    db.execute(directory.senders.delete().where(directory.senders.c.id == source.id))
    _replace_name(db, source.name, into.name)
    senders.update(
        db, into, actor, department=into.department or source.department, own_id=into.own_id or source.own_id
    )
    senders.changed(db, actor, "sender.merge", into.name, was=source.name)


def remove(db: sa.Connection, sender: StoredSender, actor: str) -> None:
    """Their mail stays where it went, with no sender, and their marks are unknown again."""
    legal_holds.check_sender(db, sender.id)
    for sample in samples.listing(db, name=sender.name):
        samples.remove(db, sample.id, actor)
    db.execute(directory.senders.delete().where(directory.senders.c.id == sender.id))
    _replace_name(db, sender.name, None)
    senders.changed(db, actor, "sender.remove", sender.name)
    erase_name(db, sender.name)


def erase_name(db: sa.Connection, name: str) -> None:
    """Take a removed sender's name out of the logs, and leave the slower places to `finish_removal`."""
    changes.erase_name(db, name)
    audit.erase_sender(db, name)
    insert_new(db, removed_senders, name=name)


def unfinished_removals(db: sa.Connection) -> list[str]:
    return list(db.scalars(sa.select(removed_senders.c.name)))


def finish_removal(db: sa.Connection, name: str) -> None:
    """Take the name out of the candidates of other mail's marks, unless it is a sender's again."""
    lock_mail(db, name)
    if not senders.named(db, [name]):
        _replace_name(db, name, None)
    db.execute(removed_senders.delete().where(removed_senders.c.name == name))


def _lists(name: str) -> sa.ColumnElement[bool]:
    """The marks that may have this name among their candidates."""
    listed = sa.cast(marks.c.candidates, sa.Text).contains(json.dumps(name), autoescape=True)
    return listed | (marks.c.match_name == name)


def _replace_name(db: sa.Connection, old: str, new: str | None) -> None:
    changes.note(db, old)
    changes.erase_name(db, old)
    if new:
        audit.follow_sender(db, old, new)
        enrolled = directory.samples.update().where(directory.samples.c.name == old)
        if db.execute(enrolled.values(name=new)).rowcount:
            samples.raise_revision(db)
    renamed = {"sender": new} if new else dict.fromkeys(SENDER_COLUMNS)
    db.execute(documents.update().where(documents.c.sender == old).values(renamed))
    db.execute(sorted_mail.update().where(sorted_mail.c.sender == old).values(sender=new))
    _replace_on_marks(db, old, new)


def _replace_on_marks(db: sa.Connection, old: str, new: str | None) -> None:
    listing = db.execute(sa.select(marks.c.id, marks.c.candidates, marks.c.doubtful).where(_lists(old))).all()
    cleared = {} if new else dict.fromkeys(("match_score", "named_by", "sample_id"))
    db.execute(marks.update().where(marks.c.match_name == old).values(match_name=new, **cleared))
    rows = []
    for id_, candidates, doubtful in listing:
        stays = bool(new or (candidates and candidates[0][0] != old))
        rows.append(
            {"mark": id_, "candidates": _renamed(candidates, old, new), "doubtful": doubtful and stays}
        )
    for_each(db, marks.update().where(marks.c.id == sa.bindparam("mark")), rows)


def _renamed(candidates: list[tuple[str, float]], old: str, new: str | None) -> list[tuple[str, float]]:
    """Still best first, with each name once."""
    best: dict[str | None, float] = {}
    for name, score in candidates:
        best.setdefault(new if name == old else name, score)
    return [(name, score) for name, score in best.items() if name]
