"""Correcting senders and their evidence. After a change, `upkeep` routes waiting mail again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import changes, rules, samples, sender_names, senders
from inkroute.catalog.directory.senders import StoredClue, StoredSender
from inkroute.catalog.mail import documents, facts
from inkroute.common.strings import checked_name
from inkroute.errors import ConflictError, InputError
from inkroute.facts import identifiers
from inkroute.facts.spelling import key
from inkroute.mailroom.directory.sender_profiles import Profile, Who, as_seen, profile, stored
from inkroute.mailroom.rules import learning, rewriting
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.routing import parse_rules
from inkroute.senders.records import CLUE_KINDS, LABELS, Clue, clue_key

_SYSTEM = "inkroute"


def change(
    services: Services, who: Who, actor: str, revision: int | None = None, **values: object
) -> Profile:
    """Set `department`, as `as_department` gives it, or `person`."""
    with services.catalog.writing() as db:
        sender = senders.update(db, as_seen(db, who, revision), actor, **values)
    return profile(services, sender.id)


def rename(services: Services, who: Who, new: str, actor: str, revision: int | None = None) -> Profile:
    """Also in stored mail, the gallery and the rules, of which a new version is saved."""
    new = checked_name(new)
    with services.catalog.writing() as db:
        sender = _locked(db, who, revision)
        if (other := senders.find(db, new)) and other.id != sender.id:
            raise ConflictError(
                "name_taken", f"There is a sender called {other.name}. Merge the two instead."
            )
        notes = rename_locked(db, sender, new, actor)
    learn_again(services, {sender.name: new}, actor)
    return replace(profile(services, sender.id), notes=notes)


def rename_locked(db: sa.Connection, sender: StoredSender, new: str, actor: str) -> tuple[str, ...]:
    """Give a free name to a sender whose mail is locked. `learn_again` must follow the transaction."""
    sender_names.rename(db, sender, new, actor)
    return _follow_in_rules(db, sender.name, new, actor)


def merge(services: Services, source: Who, into: Who, actor: str, revision: int | None = None) -> Profile:
    """Give one sender's evidence, mail and rules to another, and remove the first."""
    with services.catalog.writing() as db:
        gone = _locked(db, source, revision)
        kept = stored(db, into)
        if gone.id == kept.id:
            raise InputError("same_sender", "A sender cannot be merged with itself. Name two senders.")
        sender_names.merge(db, gone, kept, actor)
        notes = _follow_in_rules(db, gone.name, kept.name, actor)
    if gone.department and kept.department not in (None, gone.department):
        notes += (f"Mail from {gone.name} went to {gone.department}, and now goes to {kept.department}.",)
    learn_again(services, {gone.name: None}, actor)
    return replace(profile(services, kept.id), notes=notes)


def remove(services: Services, who: Who, actor: str, revision: int | None = None) -> Profile:
    """Remove a sender with their evidence, and give what was known. Routed mail stays where it went."""
    was = profile(services, who)
    with services.catalog.writing() as db:
        sender = _locked(db, was.sender.id, revision)
        sender_names.remove(db, sender, actor)
        named = rewriting.naming(rules_in_force(db)[1], sender.name)
    learn_again(services, {sender.name: None}, actor)
    return replace(
        was, notes=tuple(f"Rule {rule!r} named this sender. Check that it is still needed." for rule in named)
    )


def add_evidence(
    services: Services,
    who: Who | None,
    kind: str,
    value: str,
    actor: str,
    ours: bool = False,
    revision: int | None = None,
) -> StoredClue:
    """Add printed evidence that a person typed. With `who` None it is ignored, or it is `ours`."""
    clue = checked_clue(kind, value)
    with services.catalog.writing() as db:
        changes.lock(db)
        sender = None if who is None else as_seen(db, who, revision)
        senders.add_clues(db, sender, [clue], actor, standing="ours" if ours else "ignored")
        return next(
            each for each in senders.clues_of(db, [sender.id] if sender else None) if each.clue == clue
        )


def remove_evidence(
    services: Services, who: Who, ids: Sequence[str | int], actor: str, revision: int | None = None
) -> Profile:
    """Remove clues and samples by their ids: all of them or none. The sender stays."""
    with services.catalog.writing() as db:
        sender = as_seen(db, who, revision)
        enrolled = {sample.id for sample in samples.listing(db, name=sender.name)}
        asked = list(dict.fromkeys(map(str, ids)))
        for id_ in (id_ for id_ in asked if id_ not in enrolled):
            senders.remove_clue(db, sender, int(id_) if id_.isdecimal() and len(id_) < 19 else 0, actor)
        for id_ in enrolled.intersection(asked):
            samples.remove(db, id_, actor, keep_sender=True)
    return profile(services, sender.id)


def stop_ignoring(services: Services, id_: int, actor: str) -> None:
    with services.catalog.writing() as db:
        senders.remove_clue(db, None, id_, actor)


def notice_common_evidence(services: Services) -> None:
    """Let what is on the mail of several senders count for none of them."""
    with services.catalog.reading() as db:
        known = senders.with_a_standing(db)
        new = [(clue, document) for clue, document in facts.common(db) if clue_key(*clue) not in known]
    for clue, document in new:
        with services.catalog.writing() as db:
            if documents.find(db, document, lock=True):
                senders.add_clues(db, None, [clue], _SYSTEM, document, "common")


def _locked(db: sa.Connection, who: Who, revision: int | None) -> StoredSender:
    sender = stored(db, who)
    sender_names.lock_mail(db, sender.name)
    return as_seen(db, sender.id, revision)


def _follow_in_rules(db: sa.Connection, old: str, new: str, actor: str) -> tuple[str, ...]:
    saved = rules.get(db)
    text = rewriting.renamed(saved.text, old, new)
    before, after = rewriting.naming(parse_rules(saved.text), old), rewriting.naming(parse_rules(text), new)
    notes = [f"Rule {rule!r} now applies to the mail of {old} too." for rule in after if rule not in before]
    if text != saved.text:
        version = rules.save(db, text, actor, saved.version).version
        notes.append(
            f"The rules now say {new} for {old}, as version {version}. Update any copy that you keep."
        )
    return tuple(notes)


def learn_again(services: Services, names: Mapping[str, str | None], actor: str) -> None:
    """What was learnt refers to senders by name. `names` gives the new one of each that is gone, or None."""
    learnt = services.knowledge().learnt if names else None
    if learnt and any(name in learnt.habits for name in names):
        learning.fit_again(services, actor, {old: new for old, new in names.items() if new})


def checked_clue(kind: str, value: str) -> Clue:
    if kind not in CLUE_KINDS:
        raise InputError(
            "bad_evidence", f"{kind[:40]!r} is no kind of evidence. Use {', '.join(CLUE_KINDS)}."
        )
    tidy = checked_name(value)
    usable = identifiers.typed(kind, tidy) if kind in identifiers.IDENTIFIERS else len(key(tidy)) > 1 and tidy
    if not usable:
        raise InputError(
            "bad_evidence", f"{tidy!r} cannot be used as the {LABELS[kind]}. Type it as it is printed."
        )
    return Clue(kind, usable)
