"""Taking erased mail and removed senders out of what was learnt.

An erasure only notes that the model is stale. Fitting it again takes time by the number of examples, so
that is done afterwards, once for any number of erasures.
"""

from collections.abc import Collection
from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import learnt, sender_names, senders, sorted_mail
from inkroute.catalog.schema import directory
from inkroute.learning.model import Learnt
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services

_FILE, _VERSION = directory.sorted_mail.c, directory.learnt.c


def forget_examples(db: sa.Connection, sha256s: Collection[str], decided: bool = False) -> None:
    """Erase the sorted mail with these hashes. `decided` says that a person's decision is erased too."""
    theirs = set(filter(None, db.scalars(sa.select(_FILE.sender).where(_FILE.sha256.in_(sha256s)))))
    sorted_mail.forget(db, sha256s, decided)
    for name in theirs - {each.name for each in senders.named(db, theirs)}:
        sender_names.erase_name(db, name)


def catch_up(services: Services) -> None:
    with services.catalog.reading() as db:
        current, removed = learnt.in_force(db), sender_names.unfinished_removals(db)
        stale = current is not None and learnt.erasures(db) > current.erasures
    if stale:
        learning.refresh(services)
    for name in removed:
        _forget_sender(services, name)
    if stale or removed:
        services.catalog.scrub()


def _forget_sender(services: Services, name: str) -> None:
    with services.catalog.reading() as db:
        stored = (
            [] if senders.named(db, [name]) else db.execute(sa.select(_VERSION.version, _VERSION.model)).all()
        )
    rewritten = {}
    for version, data in stored:
        if name in (model := Learnt.from_bytes(data)).habits:
            others = {sender: habit for sender, habit in model.habits.items() if sender != name}
            rewritten[version] = replace(model, habits=others).to_bytes()
    with services.catalog.writing() as db:
        sender_names.finish_removal(db, name)
        for version, data in rewritten.items():
            db.execute(directory.learnt.update().where(_VERSION.version == version).values(model=data))
