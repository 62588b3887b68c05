"""Seeing and correcting what is known of senders. After a change, `upkeep` routes waiting mail again."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.directory import changes, rules, samples, sender_names, senders
from inkroute.catalog.directory.departments import spelling
from inkroute.catalog.directory.samples import StoredSample
from inkroute.catalog.directory.senders import StoredClue, StoredSender
from inkroute.catalog.mail import documents, facts
from inkroute.catalog.schema import directory
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.batching import batched
from inkroute.common.strings import checked_name
from inkroute.errors import ConflictError, InputError
from inkroute.facts import identifiers
from inkroute.facts.spelling import key
from inkroute.mailroom.directory import overruling
from inkroute.mailroom.rules import learning, rule_edits
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import REVIEW
from inkroute.routing import parse_rules
from inkroute.routing.departments import checked_department
from inkroute.senders.records import CLUE_KINDS, LABELS, Clue, clue_key

Who = str | int
"""A sender's name or id."""

_AT_ONCE = 500
_SYSTEM = "inkroute"


@dataclass(frozen=True)
class Evidence:
    """A clue. It counts less if it is `shared` with another sender, and nothing if it is `ignored`."""

    clue: StoredClue
    shared: bool = False
    ignored: bool = False

    def to_json(self) -> dict[str, Any]:
        return self.clue.to_json() | {"shared": self.shared, "ignored": self.ignored}


@dataclass(frozen=True)
class Profile:
    """A sender with their evidence. `documents` counts their stored mail, and `notes` are about a change.

    A change that is given this `revision` is refused if the sender or their evidence has changed since.
    `overruled` says what comes before their department. A listing leaves it empty.
    """

    sender: StoredSender
    samples: tuple[StoredSample, ...]
    evidence: tuple[Evidence, ...]
    documents: int
    revision: int
    notes: tuple[str, ...] = ()
    overruled: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.sender.name

    @property
    def department(self) -> str | None:
        return self.sender.department

    def to_json(self) -> dict[str, Any]:
        return self.sender.to_json() | {
            "documents": self.documents,
            "revision": self.revision,
            "samples": [sample.to_json() for sample in self.samples],
            "evidence": [each.to_json() for each in self.evidence],
            "notes": list(self.notes),
            "overruled": list(self.overruled),
        }


def listing(
    services: Services,
    after: str | None = None,
    limit: int | None = None,
    text: str | None = None,
    scope: Scope = ALL_MAIL,
) -> list[Profile]:
    """The senders whose department is in `scope`, by name. `text` is a part of the name."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        found = senders.listing(db, after, limit, text, scope.departments if scope.confined else None)
        batches = batched(found, _AT_ONCE)
        return [profile for batch in batches for profile in _profiles(services, db, batch, scope)]


def profile(services: Services, who: Who, scope: Scope = ALL_MAIL) -> Profile:
    with services.catalog.reading() as db:
        sender = _get(db, who)
        if not scope.includes(sender.department):
            raise senders.no_such_sender()
        found = _profiles(services, db, [sender], scope)[0]
        return replace(found, overruled=tuple(overruling.of_sender(db, sender, scope)))


def as_department(to: str | None) -> str | None:
    """A sender's department as it is stored: `review` is none."""
    name = None if to is None else checked_department(spelling(to))
    return None if name == REVIEW else name


def department_of(services: Services, name: str) -> str | None:
    """That of the sender with this name, if there is one."""
    if services.catalog.absent:
        return None
    with services.catalog.reading() as db:
        sender = senders.find(db, checked_name(name))
    return sender.department if sender else None


def set_department(services: Services, who: Who, to: str | None, actor: str) -> Profile:
    """Send a sender's waiting and future mail to a department; with None, leave it to the rules."""
    return change(services, who, actor, department=as_department(to))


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
        kept = _get(db, into)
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
        named = rule_edits.naming(rules_in_force(db)[1], sender.name)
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


def ignored_evidence(services: Services) -> list[StoredClue]:
    """The evidence that counts for nobody, our own included."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return senders.clues_of(db, None)


def notice_common_evidence(services: Services) -> None:
    """Let what is on the mail of several senders count for none of them."""
    with services.catalog.reading() as db:
        known = senders.with_a_standing(db)
        new = [(clue, document) for clue, document in facts.common(db) if clue_key(*clue) not in known]
    for clue, document in new:
        with services.catalog.writing() as db:
            if documents.find(db, document, lock=True):
                senders.add_clues(db, None, [clue], _SYSTEM, document, "common")


def as_seen(db: sa.Connection, who: Who, revision: int | None) -> StoredSender:
    """Lock the senders, and give this one, who must still be at any `revision` that is given."""
    changes.lock(db)
    sender = _get(db, who)
    if revision is not None:
        present = _revision(sender, samples.listing(db, name=sender.name), senders.clues_of(db, [sender.id]))
        revisions.check(revision, present, sender.name)
    return sender


def _revision(sender: StoredSender, enrolled: Sequence[StoredSample], clues: Sequence[StoredClue]) -> int:
    evidence = sorted(each.id for each in enrolled), sorted((each.kind, each.value) for each in clues)
    return revisions.of(sender.id, sender.name, sender.person, sender.department, evidence)


def _get(db: sa.Connection, who: Who) -> StoredSender:
    return senders.get(db, checked_name(who) if isinstance(who, str) else who)


def _locked(db: sa.Connection, who: Who, revision: int | None) -> StoredSender:
    sender = _get(db, who)
    sender_names.lock_mail(db, sender.name)
    return as_seen(db, sender.id, revision)


def _profiles(
    services: Services, db: sa.Connection, found: Sequence[StoredSender], scope: Scope
) -> list[Profile]:
    names, index = [sender.name for sender in found], services.senders.current(db)
    enrolled = samples.listing(db, where=directory.samples.c.name.in_(names))
    clues = senders.clues_of(db, [sender.id for sender in found])
    sources = set(
        filter(None, [each.document_id for each in enrolled] + [each.document_id for each in clues])
    )
    hidden = sources - scope.visible(db, sources) if scope.confined else set()
    own_samples: dict[str, list[StoredSample]] = defaultdict(list)
    own_evidence: dict[int | None, list[Evidence]] = defaultdict(list)
    for sample in enrolled:
        own_samples[sample.name] += [] if sample.document_id in hidden else [sample]
    for each in clues:
        shown = replace(each, document_id=None) if each.document_id in hidden else each
        owners = index.owners(clue_key(*each.clue))
        own_evidence[each.sender_id].append(Evidence(shown, 1 < owners < math.inf, owners == math.inf))
    counts = senders.mail_counts(db, names, scope.condition())
    return [
        Profile(
            each,
            tuple(own_samples[each.name]),
            tuple(own_evidence[each.id]),
            counts.get(each.name, 0),
            _revision(each, own_samples[each.name], [shown.clue for shown in own_evidence[each.id]]),
        )
        for each in found
    ]


def _follow_in_rules(db: sa.Connection, old: str, new: str, actor: str) -> tuple[str, ...]:
    saved = rules.get(db)
    text = rule_edits.renamed(saved.text, old, new)
    before, after = rule_edits.naming(parse_rules(saved.text), old), rule_edits.naming(parse_rules(text), new)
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
