"""Choosing a route: the rules, a reference, a recipient, the sender's department, what was learnt, `always`.

The first that applies wins, unless other evidence is in doubt or points elsewhere. The gate comes after.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile
from typing import NamedTuple

from inkroute.names import DISCARDED, REVIEW
from inkroute.results import Attribution, Basis, Extraction, Hold, Prediction, Route
from inkroute.routing.conditions import Evidence, RuleMatch, match_rule, undecided_by
from inkroute.routing.doubts import Doubt, disagreements, disputes, doubts_about, supposing
from inkroute.routing.recipients import Addressees
from inkroute.routing.references import Quoted
from inkroute.routing.rules import SENDER, Rule, Rules
from inkroute.splitting.contents import Contents

_MOST_REASONS = 20
_NOBODY, _NOTHING = Attribution(), Extraction()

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
    evidence = Evidence.of(rules, contents, metadata, attribution.sender, extraction)
    urgent = any(
        rule.urgent and (match_rule(rule, evidence) or undecided_by(rule, evidence)) for rule in rules
    )
    router = _Router(rules, directory, learnt)
    matches, doubts = router.matches(evidence), doubts_about((*contents.own, *contents.attached), attribution)
    open_rules = tuple(_open_rules(rules, matches[0].rule if matches else None, evidence))
    if not matches:
        return Proposal(router.unanswered(doubts, evidence), urgent=urgent, open_rules=open_rules)
    winner, sender = matches[0], attribution.sender
    rule, basis = winner.rule, winner.basis
    by = f"rule {rule.name!r}" if rule.name else winner.because[0]
    standing = (doubt for doubt in doubts if router.stands(doubt, winner, evidence, if_likeliest))
    objections = [
        *disagreements(matches),
        *disputes(winner, attribution),
        *(reason for doubt in standing for reason in doubt.reasons),
        *router.objections(winner),
    ]
    if rule.to == REVIEW:
        route = replace(_review(winner.because, router.learnt_guess), rule=rule.name)
    elif objections:
        general = not (winner.marks or rule.reads or basis == "reference")
        guess = (general and router.likeliest(doubts, evidence)) or (rule.to, None)
        route = _review([*objections, f"{by} would send it to {rule.to}"], guess)
    else:
        of_sender = sender.because if sender and any(mark.kind == SENDER for mark in winner.marks) else ()
        because = (*winner.because, *of_sender)[:_MOST_REASONS]
        route = Route(rule.to, rule.name or None, because, confidence=winner.confidence, basis=basis)
    recipient = directory.addressees.listed[0][0].kind if basis == "recipient" else None
    return Proposal(route, rule, by, recipient, sender is not None, urgent, open_rules, basis)


def _open_rules(rules: Rules, winner: Rule | None, evidence: Evidence) -> Iterator[Hold]:
    for rule in takewhile(lambda rule: rule is not winner, rules):
        if rule.to not in ("", winner and winner.to) and (names := undecided_by(rule, evidence)):
            asked = f"rule {rule.name!r} asks for the {' and the '.join(names)}"
            yield Hold("field", f"{asked}, which could not be read safely", value=names[0])


@dataclass(frozen=True)
class _Router:
    """The rules, with what else can deliver as nameless rules before `always`."""

    rules: Rules
    directory: Directory
    learnt: Prediction | None

    def matches(self, evidence: Evidence) -> list[RuleMatch]:
        found = [match for rule in self.rules if rule.to and (match := match_rule(rule, evidence))]
        specific = [match for match in found if not match.rule.takes_everything]
        return specific or [*islice(self._fallbacks(evidence), 1), *found]

    def stands(
        self, doubt: Doubt, winner: RuleMatch, evidence: Evidence, if_likeliest: Prediction | None
    ) -> bool:
        """A sure name or written words outweigh a doubt that leads to one place whichever way it falls."""
        rule, about_sender = winner.rule, doubt.guesses[0].kind == SENDER
        outweighs = winner.marks or rule.reads or rule.tests or winner.basis == "reference"
        by_topic = winner.basis == "learnt" and if_likeliest
        if not (outweighs or (about_sender and (rule.name or by_topic))):
            return True
        then = replace(self, learnt=if_likeliest) if about_sender and if_likeliest else self
        supposed = (then.matches(supposing(guess, evidence)) for guess in doubt.guesses)
        return any(not each or each[0].rule.to != rule.to or any(disagreements(each)) for each in supposed)

    def objections(self, winner: RuleMatch) -> Iterator[str]:
        """From the lists, as when the envelope is for one unit and the letter for another."""
        basis, addressees = winner.basis, self.directory.addressees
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

    def unanswered(self, doubts: Sequence[Doubt], evidence: Evidence) -> Route:
        """Review, with all that is known of where the mail may belong."""
        leads, has_rules = dict(self._leads()), bool(len(self.rules))
        seen = [f"{each} has no department" if each.kind == SENDER else str(each) for each in evidence.named]
        because = [
            *leads,
            "no rule matches" if has_rules else "there are no rules yet",
            *(reason for doubt in doubts for reason in doubt.reasons),
            *(seen or ["no mark of an enrolled sender" if has_rules else "no known sender"]),
            *(self.learnt.because if self.learnt else ()),
        ]
        guesses = self.likeliest(doubts, evidence), *leads.values(), self.learnt_guess
        return _review(because, next(filter(None, guesses), None))

    @property
    def learnt_guess(self) -> _Guess | None:
        return (self.learnt.to, self.learnt.probability) if self.learnt else None

    def _leads(self) -> Iterator[tuple[str, _Guess | None]]:
        """What the lists say that is not enough to go by, and the one department that it points to."""
        if hit := self.directory.quoted.unsure:
            yield f"it may quote {hit}, but {hit.doubt}", (hit.entry.department, None)
        for each in self.directory.addressees.doubtful:
            yield each.doubt or "", None if each.departments[1:] else (each.departments[0], None)

    def likeliest(self, doubts: Sequence[Doubt], evidence: Evidence) -> _Guess | None:
        """The department that the mail would go to if the best guess in a doubt were right."""
        supposed = (
            (match, best) for _, (best, *_) in doubts for match in self.matches(supposing(best, evidence))
        )
        found = ((match.rule.to, best.score or None) for match, best in supposed if match.marks)
        return next((guess for guess in found if guess[0] != REVIEW), None)

    def _fallbacks(self, evidence: Evidence) -> Iterator[RuleMatch]:
        if best := self.directory.quoted.best:
            yield RuleMatch(Rule("", best.entry.department), [], [str(best)], best.probability, "reference")
        for fact, theirs in self.directory.addressees.listed:
            rule = Rule("", theirs, addressee=(fact.value,))
            yield RuleMatch(rule, [], [f'the recipient "{fact.value}"'], fact.score, "recipient")
        for sender in evidence.named:
            if sender.kind == SENDER and (to := self.directory.of_sender(sender.name)):
                because = [f"the department of sender {sender.name}"]
                yield RuleMatch(Rule("", to), [sender], because, sender.score, "sender")
        if (learnt := self.learnt) and learnt.sure:
            because = ["what was learnt", *learnt.because]
            yield RuleMatch(Rule("", learnt.to), [], because, learnt.probability, "learnt")


def _review(because: Sequence[str], guess: _Guess | None) -> Route:
    suggested, confidence = guess if guess and guess[0] != DISCARDED else (None, None)
    reasons = tuple(dict.fromkeys(because))[:_MOST_REASONS]
    return Route(REVIEW, None, reasons, suggested=suggested, confidence=confidence)
