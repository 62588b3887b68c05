"""The gate: mail with a reason for care waits for a person, unless what chose its route has settled that."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from inkroute.facts.recipients import function_of, recipient_key
from inkroute.names import DISCARDED, IN_MESSAGE, REVIEW
from inkroute.pages import UNREAD
from inkroute.results import Hold, Route
from inkroute.routing.decision import Proposal
from inkroute.routing.rules import Rule
from inkroute.text.matching.phrases import Phrases


def gate(
    proposal: Proposal, reasons: Iterable[Hold], departments: Callable[[], Collection[str]] = tuple
) -> Route:
    """The proposed route, or review. A department among `departments` may be suggested for a new unit."""
    holds = (*(_placed(hold) for hold in reasons if not _is_settled(hold, proposal)), *proposal.open_rules)
    return held(proposal.route, holds, proposal.by, departments) if holds else proposal.route


def held(
    route: Route, holds: Sequence[Hold], by: str, departments: Callable[[], Collection[str]] = tuple
) -> Route:
    """The route, held for these reasons beside any that it has. `by` says in words what chose it."""
    likeliest = {REVIEW: route.suggested, DISCARDED: None}.get(route.to, route.to)
    would = "discard it" if route.to == DISCARDED else f"send it to {route.to}"
    suggested = _suggestion(holds, likeliest, departments)
    otherwise = route.because if route.to == REVIEW else (f"{by} would {would}",)
    return replace(
        route,
        to=REVIEW,
        rule=route.rule if route.to == REVIEW else None,
        because=(*(hold.text for hold in holds), *otherwise),
        suggested=suggested,
        confidence=route.confidence if suggested == likeliest else None,
        holds=(*holds, *route.holds),
    )


def _placed(hold: Hold) -> Hold:
    return hold._replace(page=None, box=None) if hold.page == IN_MESSAGE else hold


def _is_settled(hold: Hold, proposal: Proposal) -> bool:
    rule = proposal.rule
    if hold.reason == "forged":
        # What is discarded for its address is unwanted whoever wrote it.
        return rule is None or "from" not in rule.metadata or rule.to == DISCARDED
    if rule is None:
        return False
    if rule.to == DISCARDED and hold.reason == "unit":
        return True
    match hold.reason:
        case "personal":
            # That a unit has a department says nothing of mail for one person in it.
            return rule.is_an_instruction or (rule.reads and proposal.recipient != "unit")
        case "unit":
            # What was learnt from the words of sorted mail has seen the unit among them.
            by_words = rule.reads or proposal.basis == "reference" or not (rule.name or proposal.sender_known)
            return rule.is_an_instruction or by_words or _is_named_after(rule.to, hold.value or "")
        case "account" | "script":
            return rule.is_an_instruction
        case "stray":
            return rule.several
        case "unread":
            return UNREAD in rule.metadata
        case "automatic":
            return "type" in rule.tests
        case "returned":
            return _quotes(rule, hold.value or "")
    return False


def _quotes(rule: Rule, line: str) -> bool:
    return bool(rule.text and Phrases(rule.text).found_in([line]))


def _is_named_after(department: str, unit: str) -> bool:
    """As `hr` is after "Personalabteilung", and `claims-motor` after "Motor Claims"."""
    own = recipient_key(department.replace("_", " ").replace("-", " "))
    return set(own.split()) == set(recipient_key(unit).split())


def _suggestion(
    holds: Iterable[Hold], likeliest: str | None, departments: Callable[[], Collection[str]]
) -> str | None:
    """One key accepts a suggestion, so mail that is plainly not for the usual department gets none of it."""
    for hold in holds:
        if hold.reason in ("personal", "returned", "automatic", "repeat", "envelope"):
            return None
        if hold.reason == "unit" and (unit := hold.value):
            named = sorted(each for each in departments() if _is_named_after(each, unit))
            if named or function_of(unit):
                return named[0] if named else None
    return likeliest
