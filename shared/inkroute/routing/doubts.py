"""What speaks against going by a name: a sender or a mark in doubt, and names that disagree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from inkroute.results import Attribution
from inkroute.routing.conditions import Evidence, RuleMatch, Sighting
from inkroute.routing.rules import SENDER
from inkroute.values import MarkedPage

_PLAUSIBLE = 0.5
"""A doubtful mark may be that of any candidate with this share of the best score."""


class Doubt(NamedTuple):
    """`guesses` are the likely answers to it, the best first."""

    reasons: Sequence[str]
    guesses: list[Sighting]


def doubts_about(pages: Sequence[MarkedPage], attribution: Attribution) -> list[Doubt]:
    """Who the sender may be, and whose each doubtful mark may be. Marks in the same doubt count once."""
    doubts: dict[tuple[str, ...], Doubt] = {}
    if attribution.doubts and not attribution.sender:
        doubts[()] = Doubt(attribution.doubts, [Sighting(SENDER, attribution.likeliest or "", 0.0)])
    sender = attribution.sender and attribution.sender.name
    doubtful = ((page.number, mark) for page in pages for mark in page.marks if mark.naming.doubtful)
    for number, mark in doubtful:
        candidates = mark.naming.candidates
        guesses = [
            Sighting(mark.kind, each.name, each.score, number)
            for each in candidates
            if each.score >= _PLAUSIBLE * candidates[0].score
        ] or [Sighting(mark.kind, "", 0.0, number)]
        # The other evidence has already chosen among them.
        guesses = [guess for guess in guesses if guess.name == sender] or guesses
        reason = f"{guesses[0]} is in doubt (score {guesses[0].score:.2f})"
        doubts.setdefault((mark.kind, *(guess.name for guess in guesses)), Doubt([reason], guesses))
    return list(doubts.values())


def supposing(guess: Sighting, evidence: Evidence) -> Evidence:
    """As if the guess were right. Its name is then also the sender's, unless that is known."""
    sure = [guess._replace(score=1.0)]
    if guess.kind != SENDER and all(each.kind != SENDER for each in evidence.named):
        sure.append(Sighting(SENDER, guess.name, 1.0))
    return replace(evidence, named=(*evidence.named, *sure))


def disagreements(matches: list[RuleMatch]) -> Iterator[str]:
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


def disputes(winner: RuleMatch, attribution: Attribution) -> list[str]:
    disputed = [mark for mark in winner.marks if mark.name in attribution.disputed]
    return [f"the print contradicts {mark}" for mark in disputed] + [*attribution.doubts] * bool(disputed)
