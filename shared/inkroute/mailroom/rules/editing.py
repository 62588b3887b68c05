"""Saving the rules, warning of those that cannot match, and trying a draft on stored mail."""

from dataclasses import dataclass
from typing import Any

from inkroute.catalog import departments, rules
from inkroute.catalog.documents import Document
from inkroute.catalog.listing import Filter, listing
from inkroute.catalog.rules import SavedRules
from inkroute.mailroom.flow.routing import snapshot
from inkroute.mailroom.services import Services
from inkroute.names import PARTS
from inkroute.pipeline.routing import route_mail
from inkroute.routing import Rules, parse_rules
from inkroute.routing.lint import never_matching
from inkroute.values import Route


@dataclass(frozen=True)
class Move:
    """A document that other rules would send elsewhere."""

    document: Document
    route: Route

    def to_json(self) -> dict[str, Any]:
        was = self.document
        before = was.route.to if was.route else None
        return {
            "id": was.id,
            "source": was.source,
            "status": was.status,
            "from": before,
            "route": self.route.to_json(),
        }


@dataclass(frozen=True)
class DryRun:
    """`after` continues the run, and is None once all stored mail has been examined.

    `unread` counts the documents whose text the rules need, but which has not been read.
    """

    moves: list[Move]
    examined: int
    after: str | None
    warnings: list[str]
    unread: int


def save_rules(
    services: Services, text: str, actor: str, name: str = "rules", replaces: int | None = None
) -> SavedRules:
    """Check and save rules. Mail that is waiting in review meets them in `rerouting`."""
    parsed = parse_rules(text, name)
    with services.catalog.writing() as db:
        for department in parsed.destinations:
            departments.admit(db, department, actor, closed_too=True)
        return rules.save(db, text, actor, replaces)


def rule_warnings(services: Services, proposed: Rules | None = None) -> list[str]:
    """The conditions of these rules, or of those in force, that no mail can meet with today's senders."""
    knowledge = services.knowledge(rules=proposed)
    return never_matching(knowledge.rules, knowledge.senders.names, knowledge.senders.kinds)


def dry_run(
    services: Services, text: str, name: str = "rules", after: str | None = None, limit: int = 2000
) -> DryRun:
    """Where these rules differ on the newest `limit` documents. Mail that a person routed is left out."""
    draft, moves, unread = parse_rules(text, name), [], 0
    with services.catalog.reading() as db:
        batch = listing(db, Filter(), after, limit)
        for document in batch:
            if document.route and document.route.to != PARTS and not document.decided_by:
                seen = snapshot(services, db, document, draft)
                route = route_mail(services.method, seen.knowledge, seen.mail).route
                unread += bool(seen.unread)
                if route.to != document.route.to:
                    moves.append(Move(document, route))
    last = batch[-1].id if len(batch) == limit else None
    return DryRun(moves, len(batch), last, rule_warnings(services, draft), unread)
