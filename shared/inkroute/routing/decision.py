"""Choosing a route: the rules, the sender's department, what was learnt, a closing `always`, or review.

The first that applies wins, unless something in the mail speaks against it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from inkroute.names import REVIEW
from inkroute.pages import UNREAD
from inkroute.routing.conditions import LONGEST_QUOTE, SENDER, Facts, RuleMatch, Sighting, match_rule
from inkroute.routing.rules import Rule, Rules
from inkroute.values import Attribution, MarkedPage, Prediction, Route, SenderMatch

_PLAUSIBLE = 0.5
"""A doubtful mark may be that of any candidate with this share of the best score."""
_MOST_REASONS = 20
_NO_RULES = "there are no rules yet"
_NOBODY = Attribution()

_Doubt = tuple[Sequence[str], list[Sighting]]
"""The reasons for a doubt, and the likely answers to it, best first."""


def decide(
    rules: Rules,
    pages: Sequence[MarkedPage],
    metadata: Mapping[str, str],
    attribution: Attribution = _NOBODY,
    department: Callable[[str], str | None] = lambda _: None,
    learnt: Prediction | None = None,
) -> Route:
    """The route of one document. docs/rules.md states when the answer is review.

    `department` gives a sender's, and `learnt` is what sorted mail says of this document.
    """
    facts, router = Facts.of(rules, pages, metadata, attribution.sender), _Router(rules, department, learnt)
    matches = router.matches(facts)
    doubts = _doubts(pages, attribution)
    if not matches:
        suggested = router.likeliest(doubts, facts) or (learnt.to if learnt else None)
        unsure = [reason for reasons, _ in doubts for reason in reasons]
        return _review([*_why_nothing(rules, facts, unsure), *(learnt.because if learnt else ())], suggested)
    winner = matches[0]
    if winner.rule.to != REVIEW:
        objections = [
            *_disagreements(matches),
            *_disputes(winner, attribution),
            *(reason for reasons, _ in _standing(doubts, winner, router, facts) for reason in reasons),
            *_unread(winner.rule, facts),
        ]
        if objections:
            by = f"rule {winner.rule.name!r}" if winner.rule.name else winner.because[0]
            general = not (winner.marks or winner.rule.reads)
            suggested = (general and router.likeliest(doubts, facts)) or winner.rule.to
            return _review([*objections, f"{by} would send it to {winner.rule.to}"], suggested)
    because = (*winner.because, *_evidence(winner, attribution.sender))
    suggested = learnt.to if learnt and winner.rule.to == REVIEW else None
    return Route(winner.rule.to, winner.rule.name or None, because[:_MOST_REASONS], suggested=suggested)


@dataclass(frozen=True)
class _Router:
    """The rules, with the sender's department and what was learnt as nameless rules before `always`."""

    rules: Rules
    department: Callable[[str], str | None]
    learnt: Prediction | None

    def matches(self, facts: Facts) -> list[RuleMatch]:
        found = [match for rule in self.rules if (match := match_rule(rule, facts))]
        specific = [match for match in found if not match.rule.takes_everything]
        return specific or [*self._fallbacks(facts), *found]

    def likeliest(self, doubts: Sequence[_Doubt], facts: Facts) -> str | None:
        """The department that the mail would go to if the best guess in a doubt were right."""
        supposed = (match for _, (best, *_) in doubts for match in self.matches(_supposing(best, facts)))
        return next((match.rule.to for match in supposed if match.marks and match.rule.to != REVIEW), None)

    def _fallbacks(self, facts: Facts) -> Iterator[RuleMatch]:
        for sender in facts.named:
            if sender.kind == SENDER and (to := self.department(sender.name)):
                yield RuleMatch(Rule("", to), [sender], [f"the department of sender {sender.name}"])
                return
        if self.learnt and self.learnt.sure:
            yield RuleMatch(Rule("", self.learnt.to), [], ["what was learnt", *self.learnt.because])


def _doubts(pages: Sequence[MarkedPage], attribution: Attribution) -> list[_Doubt]:
    """Who the sender may be, and whose each doubtful mark may be. Marks in the same doubt count once."""
    doubts: dict[tuple[str, ...], _Doubt] = {}
    if attribution.doubts and not attribution.sender:
        doubts[()] = attribution.doubts, [Sighting(SENDER, attribution.likeliest or "", 0.0)]
    sender = attribution.sender and attribution.sender.name
    for page in pages:
        for mark in page.marks:
            if mark.naming.doubtful:
                candidates = mark.naming.candidates
                guesses = [
                    Sighting(mark.kind, each.name, each.score, page.number)
                    for each in candidates
                    if each.score >= _PLAUSIBLE * candidates[0].score
                ] or [Sighting(mark.kind, "", 0.0, page.number)]
                # The other evidence has already chosen among them.
                guesses = [guess for guess in guesses if guess.name == sender] or guesses
                reason = f"{guesses[0]} is in doubt (score {guesses[0].score:.2f})"
                doubts.setdefault((mark.kind, *(guess.name for guess in guesses)), ([reason], guesses))
    return list(doubts.values())


def _standing(doubts: list[_Doubt], winner: RuleMatch, router: _Router, facts: Facts) -> Iterator[_Doubt]:
    """The doubts that hold the mail back.

    A sure name or written words outweigh a doubt that leads to the same place whichever way it falls.
    """
    outweighs = bool(winner.marks) or winner.rule.reads
    for reasons, guesses in doubts:
        about_sender = guesses[0].kind == SENDER
        if not (outweighs or (about_sender and winner.rule.name)):
            yield reasons, guesses
            continue
        supposed = (router.matches(_supposing(guess, facts)) for guess in guesses)
        if any(each[0].rule.to != winner.rule.to or any(_disagreements(each)) for each in supposed):
            yield reasons, guesses


def _supposing(guess: Sighting, facts: Facts) -> Facts:
    """As if the guess were right. Its name is then also the sender's, unless that is known."""
    sure = [guess._replace(score=1.0)]
    if guess.kind != SENDER and all(each.kind != SENDER for each in facts.named):
        sure.append(Sighting(SENDER, guess.name, 1.0))
    return replace(facts, named=(*facts.named, *sure))


def _disagreements(matches: list[RuleMatch]) -> Iterator[str]:
    """Each name points where the first rule that rests on it does, and all must point one way.

    So a rule on two marks settles both, and a general rule below it has no say. A winner that
    rests on no name was put above the names' rules on purpose.
    """
    winner, *others = matches
    if not winner.marks:
        return
    settled = list(winner.marks)
    for other in others:
        fresh = [mark for mark in other.marks if not any(_same(mark, each) for each in settled)]
        settled += fresh
        if fresh and other.rule.to != winner.rule.to:
            yield (
                f"marks disagree: {winner.marks[0]} points to {winner.rule.to}, "
                f"but {fresh[0]} points to {other.rule.to} (rule {other.rule.name!r})"
            )


def _same(one: Sighting, other: Sighting) -> bool:
    """A sender stands for each of their marks."""
    return one == other or (one.name == other.name and SENDER in (one.kind, other.kind))


def _disputes(winner: RuleMatch, attribution: Attribution) -> list[str]:
    disputed = [mark for mark in winner.marks if mark.name in attribution.disputed]
    return [f"the print contradicts {mark}" for mark in disputed] + [*attribution.doubts] * bool(disputed)


def _evidence(winner: RuleMatch, sender: SenderMatch | None) -> tuple[str, ...]:
    return sender.because if sender and any(mark.kind == SENDER for mark in winner.marks) else ()


def _why_nothing(rules: Rules, facts: Facts, unsure: list[str]) -> list[str]:
    seen = [f"{each} has no department" if each.kind == SENDER else str(each) for each in facts.named]
    reasons = [*unsure, *_unread(None, facts)]
    nobody = "no mark of an enrolled sender" if len(rules) else "no known sender"
    return ["no rule matches" if len(rules) else _NO_RULES, *reasons, *(seen or [nobody])]


def _unread(rule: Rule | None, facts: Facts) -> list[str]:
    """An attachment that nobody has looked at holds the mail, unless the rule expects it."""
    names = facts.metadata.get(UNREAD)
    if not names or (rule and UNREAD in rule.metadata):
        return []
    return [f"not a scan, so not read: {names[:LONGEST_QUOTE]}"]


def _review(because: list[str], suggested: str | None) -> Route:
    return Route(REVIEW, None, tuple(dict.fromkeys(because))[:_MOST_REASONS], suggested=suggested)
