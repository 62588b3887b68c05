"""Routing again the mail in review that a change can affect: of a sample, a sender, a list or the rules."""

import logging
from collections.abc import Callable, Iterator

import numpy as np
import sqlalchemy as sa

from inkroute.catalog.directory import changes, departments, samples, senders
from inkroute.catalog.mail import documents, marks, stranded, waiting
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search import descriptors
from inkroute.common.batching import batched
from inkroute.errors import InkrouteError
from inkroute.mailroom.archive import mark_descriptors, weak_marks
from inkroute.mailroom.archive.reindexing import upgrade_if_few
from inkroute.mailroom.flow import routing, undelivered
from inkroute.mailroom.flow.rule_changes import RuleChanges
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import KINDS, Kind
from inkroute.senders.index import sender_keys
from inkroute.values import Descriptor, Floats

_SAMPLES_A_BATCH, _CHANGES_A_BATCH, _MAIL_A_BATCH = 100, 500, 200
_COMPARED_AT_ONCE = 32
_VECTORS_AT_ONCE = 50_000
_WORTH_ANOTHER_LOOK = 0.5
"""A share of the accepting score. The real recognition follows, so this may be generous."""
_log = logging.getLogger(__name__)


def batches(services: Services) -> Iterator[list[Step]]:
    """Work until nothing is due, and give the steps that each batch leaves to be run."""
    while (follow := batch(services)) is not None:
        yield follow


def batch(services: Services) -> list[Step] | None:
    """Do a limited amount of the work, and give the steps to run. None if there was nothing to do."""
    with services.catalog.reading() as db:
        new, changed = samples.unconsidered(db, _SAMPLES_A_BATCH), changes.pending(db, _CHANGES_A_BATCH)
    if any(
        weak_marks.describe(services, kind, _MAIL_A_BATCH, in_review=True) for kind in {s.kind for s in new}
    ):
        return []
    # Samples come first: mail that goes back to recognition meets all the other changes on its way.
    follow = _meet_samples(services, new) if new else []
    if changed:
        _make_due(services, changed)
    if len(new) == _SAMPLES_A_BATCH or len(changed) == _CHANGES_A_BATCH:
        return follow
    with services.catalog.reading() as db:
        due, unsent = waiting.due(db, _MAIL_A_BATCH), stranded.due(db, _MAIL_A_BATCH)
    for id_ in due:
        follow += _route_again(services, id_, routing.route_again)
    for id_ in unsent:
        follow += _route_again(services, id_, undelivered.route_again)
    if changed or unsent:
        undelivered.forget_slips(services)
    return follow if new or changed or due or unsent else None


def _make_due(services: Services, changed: list[changes.Change]) -> None:
    names = {change.sender for change in changed if change.sender is not None}
    with services.catalog.reading() as db:
        keys = waiting.hashed((key for each in senders.named(db, names) for key in sender_keys(each)), names)
        keys.update(key for change in changed for key in change.keys or ())
        if senders.any_in_force(db):
            keys.add(waiting.UNREAD)
        everything = any(change.sender is None and change.keys is None for change in changed)
        affected = waiting.with_keys(db, None) if everything else sorted(_concerned(services, db, keys))
    for ids in batched(affected, _MAIL_A_BATCH):
        with services.catalog.writing(durable=False) as db:
            waiting.make_due(db, ids)
    undelivered.make_due(services, names if all(change.sender for change in changed) else None)
    with services.catalog.writing(durable=False) as db:
        changes.settle(db, [change.revision for change in changed])


def _concerned(services: Services, db: sa.Connection, keys: set[int]) -> set[str]:
    """The waiting mail that changes with these keys can affect."""
    found, new_rules = set(waiting.with_keys(db, keys)), waiting.RULES in keys
    known = ((each.name, *each.former) for each in departments.listing(db))
    reorganised = {name for names in known if keys & waiting.department_keys(*names) for name in names}
    if reorganised or new_rules:
        found.update(waiting.mentioning(db, reorganised))
    if new_rules:
        changed = RuleChanges(rules_in_force(db)[1])
        others = (documents.find(db, id_) for id_ in set(waiting.with_keys(db, None)) - found)
        for seen in routing.snapshots(services, db, filter(None, others)):
            if seen.unread or changed.may_move(db, seen):
                found.add(seen.document.id)
    return found


def _route_again(services: Services, id_: str, route: Callable[[Services, str], list[Step]]) -> list[Step]:
    try:
        return route(services, id_)
    except InkrouteError:
        raise
    except Exception:
        # Left due, it would fail at every pass, and hold up all the mail behind it.
        _log.exception("Document %s could not be routed again, and stays where it is", id_)
        with services.catalog.writing() as db:
            waiting.set_due(db, id_, False)
        return []


def _meet_samples(services: Services, new: list[samples.StoredSample]) -> list[Step]:
    """Send the mail that resembles a new sample back to recognition."""
    alike = set()
    for kind in KINDS:
        if ids := [sample.id for sample in new if sample.kind == kind]:
            alike |= _documents_like(services, kind, ids)
    follow = []
    for id_ in sorted(alike):
        with services.catalog.writing(durable=False) as db:
            document = documents.find(db, id_, lock=True)
            if document and document.status == "review":
                follow += routing.recognise_again(db, document)
    with services.catalog.writing(durable=False) as db:
        samples.set_considered(db, [sample.id for sample in new])
    return follow


def _documents_like(services: Services, kind: Kind, sample_ids: list[str]) -> set[str]:
    found = set()
    for mark_ids, vectors in _waiting_marks(services, kind):
        for sample in services.galleries.of(kind).samples(sample_ids):
            order = np.argsort(-sample.descriptor.cosine_similarity(vectors))
            found |= _walk(services, kind, sample.descriptor, np.array(mark_ids)[order].tolist())
    return found


def _waiting_marks(services: Services, kind: Kind) -> Iterator[tuple[list[int], Floats]]:
    upgrade_if_few(services, kind)
    before, model = None, services.method.recogniser(kind).model
    while True:
        with services.catalog.reading() as db:
            space = descriptors.find_space(db, kind, model)
            if space is None:
                return
            ids, vectors = descriptors.unnamed(db, space, _VECTORS_AT_ONCE, before, in_review=True)
        if not ids:
            return
        yield ids, vectors
        before = ids[-1]


def _walk(services: Services, kind: Kind, sample: Descriptor, nearest_first: list[int]) -> set[str]:
    """Compare closely, outwards from the sample, until a whole batch is unlike it."""
    recogniser, found = services.method.recogniser(kind), set[str]()
    for ids in batched(nearest_first, _COMPARED_AT_ONCE):
        batch = mark_descriptors.load(services, ids)
        with services.catalog.reading() as db:
            stored = marks.with_ids(db, list(batch))
        scores = recogniser.compare(sample, [batch[id_] for id_ in stored])
        least = _WORTH_ANOTHER_LOOK * recogniser.accept
        alike = {
            mark.document_id for mark, score in zip(stored.values(), scores, strict=True) if score >= least
        }
        if not alike:
            break
        found |= alike
    return found
