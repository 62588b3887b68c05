"""Taking erased mail and removed senders out of what was learnt.

An erasure only notes that the model is stale. Fitting it again takes time by the number of examples, so
that is done afterwards, once for any number of erasures.
"""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import changes, learnt, samples, sender_names, senders, sorted_mail
from inkroute.catalog.mail import documents, history, parts
from inkroute.catalog.schema import directory
from inkroute.errors import NotFoundError
from inkroute.learning.model import Learnt
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.names import DISCARDED, REVIEW
from inkroute.storage import keys


def file_hashes(services: Services, id_: str) -> set[str]:
    """Of the files as which this mail may also be among the sorted mail. A part's is not in the catalog."""
    with services.catalog.reading() as db:
        document = documents.get(db, id_)
        stack = documents.find(db, document.file_id or id_) or document
        cut = [document] if document.file_id else parts.documents_of(db, id_)
    found = {stack.sha256}
    for each in cut:
        with suppress(NotFoundError):
            found.add(hashlib.sha256(services.store.get(keys.original(each.id))).hexdigest())
    return found


def forget_mail(db: sa.Connection, ids: Collection[str], hashes: Collection[str], actor: str) -> set[str]:
    """Remove what was learnt from locked documents, and give the senders of whom it was learnt."""
    taught = {name for id_ in ids for name in senders.forget_document(db, id_, actor)}
    forget_examples(db, hashes, decided=any(_was_example(db, id_) for id_ in ids))
    return taught


def forget_examples(db: sa.Connection, sha256s: Collection[str], decided: bool = False) -> None:
    """Erase the sorted mail with these hashes. `decided` says that a person's decision is erased too."""
    file = directory.sorted_mail.c
    theirs = set(filter(None, db.scalars(sa.select(file.sender).where(file.sha256.in_(sha256s)))))
    sorted_mail.forget(db, sha256s, decided)
    _erase_names_of_the_gone(db, theirs)


def remove_unknown_senders(db: sa.Connection, taught: Collection[str], received: float) -> None:
    """Of the senders that erased mail taught, those go of whom nothing else is known."""
    without_mail = {name for name in taught if not documents.any_from(db, name)}
    for name in without_mail:
        samples.remove_sender_if_empty(db, name, made_since=received)
    _erase_names_of_the_gone(db, without_mail)


def catch_up(services: Services) -> None:
    with services.catalog.reading() as db:
        current, removed = learnt.in_force(db), sender_names.unfinished_removals(db)
        stale = current is not None and learnt.erasures(db) > current.erasures
    if stale:
        learning.refresh(services)
    if removed:
        with services.catalog.writing() as db:
            _drop_habits(db, removed)
    for name in removed:
        with services.catalog.writing() as db:
            sender_names.finish_removal(db, name)
    if stale or removed:
        services.catalog.scrub()


def _was_example(db: sa.Connection, id_: str) -> bool:
    """Whether a person ever gave it a department."""
    document = documents.get(db, id_)
    chosen = {each.after for each in history.of_document(db, id_) if each.action != "sender"}
    if document.decided_by and document.route:
        chosen.add(document.route.to)
    return bool(chosen - {None, REVIEW, DISCARDED})


def _erase_names_of_the_gone(db: sa.Connection, names: set[str]) -> None:
    for name in names - {each.name for each in senders.named(db, names)} if names else ():
        sender_names.erase_name(db, name)


def _drop_habits(db: sa.Connection, removed: Collection[str]) -> None:
    """A version that is not in force may know a removed sender by an earlier name, which is now nobody's."""
    changes.lock(db)
    known = {each.name for each in senders.listing(db)}
    for version in learnt.versions(db):
        model = Learnt.from_bytes(learnt.model(db, version.version) or b"")
        gone = (model.habits.keys() & removed if version.in_force else model.habits.keys()) - known
        if gone:
            kept = {name: habit for name, habit in model.habits.items() if name not in gone}
            learnt.set_model(db, version.version, replace(model, habits=kept).to_bytes())
