"""Choosing a route: the rules, a reference, a recipient, the sender's department, what was learnt, `always`.

The first that applies wins, unless other evidence is in doubt or points elsewhere. The gate comes after.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from inkroute.names import DISCARDED, REVIEW
from inkroute.results import Attribution, Basis, Extraction, Hold, Prediction, Route, SenderMatch
from inkroute.routing.conditions import SENDER, Evidence, RuleMatch, Sighting, match_rule, undecided_by
from inkroute.routing.recipients import Addressees
from inkroute.routing.references import Quoted
from inkroute.routing.rules import Rule, Rules
from inkroute.splitting.contents import Contents
from inkroute.values import MarkedPage

_PLAUSIBLE = 0.5
"""A doubtful mark may be that of any candidate with this share of the best score."""
_MOST_REASONS = 20
_NO_RULES = "there are no rules yet"
_NOBODY, _NOTHING = Attribution(), Extraction()

_Doubt = tuple[Sequence[str], list[Sighting]]
"""The reasons for a doubt, and the likely answers to it, best first."""
_Guess = tuple[str, float | None]
"""A department, and its probability if that is known."""


@dataclass(frozen=True)
class Directory:
    """The department of a sender by their name, and what the lists say of this mail."""

    of_sender: Callable[[str], str | None] = lambda _: None
    addressees: Addressees = field(default_factory=Addressees)
    quoted: Quoted = field(default_factory=Quoted)


class Proposal(NamedTuple):
    """A route before the gate, and the rule that won, if one did. A department's own way is a nameless rule.

    `by` says in words what won, and `recipient` whether that was a listed "person" or "unit". `open_rules`
    are reasons for care: rules that would win if a field that is not safe had been read.
    """

    route: Route
    rule: Rule | None = None
    by: str = ""
    recipient: str | None = None
    sender_known: bool = False
    urgent: bool = False
    open_rules: tuple[Hold, ...] = ()
    basis: Basis | None = None


def propose(
    rules: Rules,
    contents: Contents,
    metadata: Mapping[str, str],
    attribution: Attribution = _NOBODY,
    directory: Directory = Directory(),
    learnt: Prediction | None = None,
    extraction: Extraction = _NOTHING,
    if_likeliest: Prediction | None = None,
) -> Proposal:
    """docs/rules.md states when the answer is review. `learnt` is what sorted mail says of this document.

    `if_likeliest` is what it would say, were the document surely from the sender who is in doubt.
    """
    facts = Evidence.of(rules, contents, metadata, attribution.sender, extraction)
    urgent = any(rule.urgent and (match_rule(rule, facts) or undecided_by(rule, facts)) for rule in rules)
    router = _Router(rules, directory, learnt)
    matches = router.matches(facts)
    doubts = _doubts((*contents.own, *contents.attached), attribution)
    if not matches:
        unsure = [reason for reasons, _ in doubts for reason in reasons]
        leads = dict(router.leads())
        because = [*leads, *_why_nothing(rules, facts, unsure), *(learnt.because if learnt else ())]
        guess = (
            router.likeliest(doubts, facts)
            or next(filter(None, leads.values()), None)
            or (learnt and (learnt.to, learnt.probability))
        )
        return Proposal(
            _review(because, guess or None), urgent=urgent, open_rules=tuple(_open_rules(rules, None, facts))
        )
    winner = matches[0]
    rule, confidence, basis = winner.rule, router.confidence(winner), router.basis(winner)
    by = f"rule {rule.name!r}" if rule.name else winner.because[0]
    objections = [
        *_disagreements(matches),
        *_disputes(winner, attribution),
        *(
            reason
            for reasons, _ in _standing(doubts, winner, router, facts, if_likeliest)
            for reason in reasons
        ),
        *router.objections(winner),
    ]
    if rule.to == REVIEW:
        guess = (learnt.to, learnt.probability) if learnt else None
        route = replace(_review(winner.because, guess), rule=rule.name)
    elif objections:
        general = not (winner.marks or rule.reads or basis == "reference")
        guess = (general and router.likeliest(doubts, facts)) or (rule.to, None)
        route = _review([*objections, f"{by} would send it to {rule.to}"], guess)
    else:
        because = [*winner.because, *_evidence(winner, attribution.sender)]
        route = Route(
            rule.to, rule.name or None, tuple(because[:_MOST_REASONS]), confidence=confidence, basis=basis
        )
    recipient = directory.addressees.listed[0][0].kind if basis == "recipient" else None
    open_rules = tuple(_open_rules(rules, rule, facts))
    return Proposal(route, rule, by, recipient, attribution.sender is not None, urgent, open_rules, basis)


def _open_rules(rules: Rules, winner: Rule | None, facts: Evidence) -> Iterator[Hold]:
    for rule in takewhile(lambda rule: rule is not winner, rules):
        if rule.to not in ("", winner and winner.to) and (names := undecided_by(rule, facts)):
            text = (
                f"rule {rule.name!r} asks for the {' and the '.join(names)}, which could not be read safely"
            )
            yield Hold("field", text, value=names[0])


@dataclass(frozen=True)
class _Router:
    """The rules, with what else can deliver as nameless rules before `always`."""

    rules: Rules
    directory: Directory
    learnt: Prediction | None

    def matches(self, facts: Evidence) -> list[RuleMatch]:
        found = [match for rule in self.rules if rule.to and (match := match_rule(rule, facts))]
        specific = [match for match in found if not match.rule.takes_everything]
        return specific or [*self._fallbacks(facts), *found]

    def confidence(self, winner: RuleMatch) -> float | None:
        """The probability of what it rests on. Words and barcodes that a rule has found count as certain."""
        if winner.rule.is_an_instruction:
            return None
        if winner.rule.name or winner.marks:
            return math.prod((mark.score for mark in winner.marks), start=1.0)
        best, listed = self.directory.quoted.best, self.directory.addressees.listed
        if best:
            return best.probability
        return listed[0][0].score if listed else self.learnt.probability if self.learnt else None

    def basis(self, winner: RuleMatch) -> Basis:
        if winner.rule.name:
            return "rule"
        if self.directory.quoted.best:
            return "reference"
        return "recipient" if winner.rule.addressee else "sender" if winner.marks else "learnt"

    def objections(self, winner: RuleMatch) -> Iterator[str]:
        """From the lists, as when the envelope is for one unit and the letter for another."""
        basis, addressees = self.basis(winner), self.directory.addressees
        if basis == "rule" and not winner.rule.takes_everything:
            return
        yield from self.directory.quoted.objections
        if basis != "reference":
            for fact, to in addressees.listed:
                if to != winner.rule.to and fact.kind == addressees.listed[0][0].kind:
                    yield f'it is also addressed to "{fact.value}", whose mail goes to {to}'
            for each in addressees.doubtful:
                if each.doubt and (each.sure or winner.rule.to not in each.departments):
                    yield each.doubt

    def leads(self) -> Iterator[tuple[str, _Guess | None]]:
        """What the lists say that is not enough to go by, and the one department that it points to."""
        if hit := self.directory.quoted.unsure:
            yield f"it may quote {hit}, but {hit.doubt}", (hit.entry.department, None)
        for each in self.directory.addressees.doubtful:
            yield each.doubt or "", None if each.departments[1:] else (each.departments[0], None)

    def likeliest(self, doubts: Sequence[_Doubt], facts: Evidence) -> _Guess | None:
        """The department that the mail would go to if the best guess in a doubt were right."""
        supposed = (
            (match, best) for _, (best, *_) in doubts for match in self.matches(_supposing(best, facts))
        )
        found = ((match.rule.to, best.score or None) for match, best in supposed if match.marks)
        return next((guess for guess in found if guess[0] != REVIEW), None)

    def _fallbacks(self, facts: Evidence) -> Iterator[RuleMatch]:
        if best := self.directory.quoted.best:
            yield RuleMatch(Rule("", best.entry.department), [], [str(best)])
            return
        for fact, theirs in self.directory.addressees.listed[:1]:
            yield RuleMatch(Rule("", theirs, addressee=(fact.value,)), [], [f'the recipient "{fact.value}"'])
            return
        for sender in facts.named:
            if sender.kind == SENDER and (to := self.directory.of_sender(sender.name)):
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


def _standing(
    doubts: list[_Doubt], winner: RuleMatch, router: _Router, facts: Evidence, if_likeliest: Prediction | None
) -> Iterator[_Doubt]:
    """The doubts that hold the mail back.

    A sure name or written words outweigh a doubt that leads to the same place whichever way it falls.
    """
    outweighs = winner.marks or winner.rule.reads or winner.rule.tests or router.basis(winner) == "reference"
    for reasons, guesses in doubts:
        about_sender = guesses[0].kind == SENDER
        by_topic = router.basis(winner) == "learnt" and if_likeliest
        if not (outweighs or (about_sender and (winner.rule.name or by_topic))):
            yield reasons, guesses
            continue
        then = replace(router, learnt=if_likeliest) if about_sender and if_likeliest else router
        supposed = (then.matches(_supposing(guess, facts)) for guess in guesses)
        if any(
            not each or each[0].rule.to != winner.rule.to or any(_disagreements(each)) for each in supposed
        ):
            yield reasons, guesses


def _supposing(guess: Sighting, facts: Evidence) -> Evidence:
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


def _why_nothing(rules: Rules, facts: Evidence, unsure: list[str]) -> list[str]:
    seen = [f"{each} has no department" if each.kind == SENDER else str(each) for each in facts.named]
    nobody = "no mark of an enrolled sender" if len(rules) else "no known sender"
    return ["no rule matches" if len(rules) else _NO_RULES, *unsure, *(seen or [nobody])]


def _review(because: Sequence[str], guess: _Guess | None) -> Route:
    suggested, confidence = guess if guess and guess[0] != DISCARDED else (None, None)
    reasons = tuple(dict.fromkeys(because))[:_MOST_REASONS]
    return Route(REVIEW, None, reasons, suggested=suggested, confidence=confidence)
