"""What is known of senders, as a person sees it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.directory import changes, samples, senders
from inkroute.catalog.directory.departments import spelling
from inkroute.catalog.directory.samples import StoredSample
from inkroute.catalog.directory.senders import StoredClue, StoredSender
from inkroute.catalog.schema import directory
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.batching import batched
from inkroute.common.strings import checked_name
from inkroute.mailroom.directory import overruling
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import checked_department
from inkroute.senders.records import clue_key

Who = str | int
"""A sender's name or id."""

_AT_ONCE = 500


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
        sender = stored(db, who)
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


def ignored_evidence(services: Services) -> list[StoredClue]:
    """The evidence that counts for nobody, our own included."""
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return senders.clues_of(db, None)


def as_seen(db: sa.Connection, who: Who, revision: int | None) -> StoredSender:
    """Lock the senders, and give this one, who must still be at any `revision` that is given."""
    changes.lock(db)
    sender = stored(db, who)
    if revision is not None:
        present = _revision(sender, samples.listing(db, name=sender.name), senders.clues_of(db, [sender.id]))
        revisions.check(revision, present, sender.name)
    return sender


def _revision(sender: StoredSender, enrolled: Sequence[StoredSample], clues: Sequence[StoredClue]) -> int:
    evidence = sorted(each.id for each in enrolled), sorted((each.kind, each.value) for each in clues)
    return revisions.of(sender.id, sender.name, sender.person, sender.department, evidence)


def stored(db: sa.Connection, who: Who) -> StoredSender:
    return senders.get(db, checked_name(who) if isinstance(who, str) else who)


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
