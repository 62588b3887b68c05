"""Saving the rules, and warning of their faults."""

from inkroute.catalog.directory import changes, departments, rules
from inkroute.catalog.directory.rules import SavedRules
from inkroute.catalog.mail import waiting
from inkroute.mailroom.directory.departments import of_rules
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.routing import Rules, parse_rules
from inkroute.routing.comparing import senders_concerned
from inkroute.routing.lint import never_deciding, never_matching


def save_rules(
    services: Services, text: str, actor: str, name: str = "rules", replaces: int | None = None
) -> SavedRules:
    """Check and save rules. The waiting mail that the change can affect meets them in `rerouting`."""
    new = parse_rules(text, name)
    with services.catalog.reading() as db:
        version, old = rules_in_force(db)
        concerned = senders_concerned(old, new, services.senders.current(db).names)
    with services.catalog.writing() as db:
        changes.lock(db)
        for department in new.destinations:
            departments.admit(db, department, actor, closed_too=True)
        # The first rules, or none, change the reasons that all waiting mail gives.
        if rules.latest_version(db) != version or not (len(old) and len(new)):
            return rules.save(db, text, actor, replaces)
        keys = {waiting.RULES} if concerned is None else waiting.hashed(senders=concerned)
        return rules.save(db, text, actor, replaces, keys)


def rule_warnings(services: Services, proposed: Rules | None = None) -> list[str]:
    """What is likely to be a mistake in these rules, or in those in force."""
    knowledge = services.knowledge(rules=proposed)
    unmatched = never_matching(knowledge.rules, knowledge.senders.names, knowledge.senders.kinds)
    return [*of_rules(services, knowledge.rules), *never_deciding(knowledge.rules), *unmatched]
