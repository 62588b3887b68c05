"""Trying a draft of the rules on stored mail."""

from collections import Counter
from dataclasses import dataclass
from heapq import nlargest
from typing import Any

from inkroute.catalog.mail import documents, waiting
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.search.listing import Filter, listing
from inkroute.mailroom.flow import repeats, undelivered
from inkroute.mailroom.flow.routing import snapshots
from inkroute.mailroom.flow.rule_changes import RuleChanges
from inkroute.mailroom.rules.editing import rule_warnings
from inkroute.mailroom.services import Services
from inkroute.names import PARTS, REVIEW
from inkroute.pipeline.routing import route_mail
from inkroute.results import Route
from inkroute.routing import parse_rules

DRY_RUN_DOCUMENTS = 2000


@dataclass(frozen=True)
class Move:
    """A document that other rules would send elsewhere. It only `follows` them if it has reached nobody."""

    document: Document
    route: Route
    follows: bool

    def to_json(self) -> dict[str, Any]:
        was = self.document
        return {
            "id": was.id,
            "source": was.source,
            "status": was.status,
            "from": was.route.to if was.route else None,
            "decided_by": was.decided_by,
            "follows": self.follows,
            "route": self.route.to_json(),
        }


@dataclass(frozen=True)
class DryRun:
    """`after` continues the run, and is None once all stored mail has been looked at.

    `examined` counts the documents that the rules were tried on, and `unread` those of them whose text the
    rules need, but which has not been read. `by_hand` counts those that a person routed, by whether the
    rules send them to the `same` place, `elsewhere`, or to `review`.
    """

    moves: list[Move]
    examined: int
    after: str | None
    warnings: list[str]
    unread: int
    by_hand: Counter[str]


def dry_run(
    services: Services,
    text: str,
    name: str = "rules",
    after: str | None = None,
    limit: int = DRY_RUN_DOCUMENTS,
    following: bool = False,
) -> DryRun:
    """Where these rules differ on the newest `limit` documents, or of those `following` a saved change.

    Mail that none of the changed rules can hold for is left out, whatever else has changed since it came.
    Mail that a person routed is listed where the rules would overrule them, not where they would ask again.
    """
    draft, moves, examined, unread, by_hand = parse_rules(text, name), [], 0, 0, Counter[str]()
    with services.catalog.reading() as db:
        unsent = set(undelivered.find(services, db, draft))
        if following:
            movable = {*waiting.with_keys(db, None), *unsent}
            ids = nlargest(limit, (id_ for id_ in movable if not after or id_ < after))
            batch = list(filter(None, (documents.find(db, id_) for id_ in ids)))
        else:
            batch = listing(db, Filter(), after, limit)
            ids = [document.id for document in batch]
        changed = RuleChanges(services, draft)
        decided = (document for document in batch if document.route and document.route.to != PARTS)
        for seen in snapshots(services, db, decided, draft):
            document = seen.document
            examined, unread = examined + 1, unread + bool(seen.unread)
            if not (document.decided_by or changed.may_move(db, seen)):
                continue
            found = route_mail(services.method, seen.knowledge, seen.mail)
            route = repeats.checked(db, found, document.sha256, document.id).route
            assert document.route
            verdict = (
                "same" if route.to == document.route.to else REVIEW if route.to == REVIEW else "elsewhere"
            )
            if document.decided_by:
                by_hand[verdict] += 1
            if verdict == "elsewhere" or (verdict == REVIEW and not document.decided_by):
                moves.append(Move(document, route, document.waits_for_a_change or document.id in unsent))
    last = ids[-1] if len(ids) == limit else None
    return DryRun(moves, examined, last, rule_warnings(services, draft), unread, by_hand)
