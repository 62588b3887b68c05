"""Passing over the stored mail that a change of rules cannot move, at a fraction of the cost of routing it.

It only ever rules mail out. Where the rest goes is for `route_mail` to say.
"""

from dataclasses import replace

import sqlalchemy as sa

from inkroute.catalog.directory import rules
from inkroute.facts.message_page import MessagePage
from inkroute.facts.notes import notes_of
from inkroute.mailroom.flow.routing import Snapshot
from inkroute.mailroom.services import Services
from inkroute.routing import Rules, parse_rules
from inkroute.routing.comparing import differing
from inkroute.routing.conditions import Evidence, match_rule
from inkroute.routing.rules import Rule
from inkroute.splitting.contents import Contents

_MOST_VERSIONS = 20
"""Each must be parsed, so mail of any further version is simply routed."""


class RuleChanges:
    """How some `new` rules differ from the versions that stored mail was routed by."""

    def __init__(self, services: Services, new: Rules) -> None:
        self._software, self._new = services.software, new
        self._since: dict[int, Rules] = {}

    def may_move(self, db: sa.Connection, seen: Snapshot) -> bool:
        """False only if this very software routed it, and none of the rules that differ can hold for it."""
        pages, document = tuple(seen.mail.pages), seen.document
        if not self._software.items() <= (document.versions or {}).items():
            return True
        if (changed := self._changed_since(db, document.rules_version or 0)) is None:
            return True
        notes = tuple(map(MessagePage.of, notes_of(seen.mail.messages)))
        known = Evidence.of(
            changed, Contents(pages, notes=notes), document.metadata, document.sender, document.extraction
        )
        # One rule's addressee can keep another's from matching, whatever else the rule asks.
        return any(rule.addressee or match_rule(_as_far_as_known(rule, seen), known) for rule in changed)

    def _changed_since(self, db: sa.Connection, version: int) -> Rules | None:
        if version not in self._since and len(self._since) < _MOST_VERSIONS:
            self._since[version] = differing(parse_rules(rules.get(db, version).text), self._new)
        return self._since.get(version)


def _as_far_as_known(rule: Rule, seen: Snapshot) -> Rule:
    """Without the conditions that are in doubt, or that depend on what each page is to the document."""
    document = seen.document
    in_doubt = {mark.kind for page in seen.mail.pages for mark in page.marks if mark.naming.doubtful}
    return replace(
        rule,
        sender=rule.sender if document.sender else None,
        senders={kind: names for kind, names in rule.senders.items() if kind not in in_doubt},
        tests={name: test for name, test in rule.tests.items() if document.extraction.value(name)},
        absent=(),
        min_score=0,
        several=False,
    )
