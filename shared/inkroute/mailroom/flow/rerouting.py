"""Routing again the mail in review that a change can affect: of a sample, a sender, a list or the rules."""

import logging
from collections.abc import Callable, Iterator

import sqlalchemy as sa

from inkroute.catalog.directory import changes, departments, samples, senders
from inkroute.catalog.mail import documents, stranded, waiting
from inkroute.catalog.mail.steps import Step
from inkroute.common.batching import batched
from inkroute.errors import InkrouteError
from inkroute.mailroom.archive import weak_marks
from inkroute.mailroom.flow import new_samples, routing, undelivered
from inkroute.mailroom.flow.rule_changes import RuleChanges
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.senders.index import sender_keys

_SAMPLES_A_BATCH, _CHANGES_A_BATCH, _MAIL_A_BATCH = 100, 500, 200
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
    follow = new_samples.recognise_alike(services, new) if new else []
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
    return found | _movable(services, db, set(waiting.with_keys(db, None)) - found) if new_rules else found


def _movable(services: Services, db: sa.Connection, ids: set[str]) -> set[str]:
    """Those that a changed rule may hold for, or of which more must now be read."""
    changed = RuleChanges(services, rules_in_force(db)[1])
    seen = routing.snapshots(services, db, filter(None, (documents.find(db, id_) for id_ in ids)))
    try:
        return {each.document.id for each in seen if each.unread or changed.may_move(db, each)}
    except (InkrouteError, sa.exc.DBAPIError):
        raise
    except Exception:
        # One spoilt document must not keep the change from all the others.
        _log.exception("The mail that new rules can move could not be told, so all is routed again")
        return ids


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
