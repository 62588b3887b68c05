"""Choosing a route. The first rule that holds wins, unless something in the mail speaks against it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from inkroute.names import REVIEW, Kind
from inkroute.pages import UNREAD
from inkroute.routing.rules import Choice, Rule, Rules, folded
from inkroute.values import MarkedPage, Route

_PLAUSIBLE = 0.5
"""A doubtful mark may be that of any candidate with this share of the best score."""
_LONGEST_QUOTE = 120
_MOST_REASONS = 20


class _Sighting(NamedTuple):
    """A mark on a page. `score` is that of the name, or of the detection when there is no name."""

    kind: Kind
    name: str
    score: float
    page: int

    def __str__(self) -> str:
        return " ".join(filter(None, (self.kind, self.name, f"on page {self.page}")))


@dataclass(frozen=True)
class _Facts:
    named: tuple[_Sighting, ...]
    """The best sighting of each sender's mark."""
    found: Mapping[Kind, _Sighting]
    """The best detection of each kind."""
    metadata: Mapping[str, str]


class _Holding(NamedTuple):
    """A rule that holds, the named marks that it rests on, and its reasons in words."""

    rule: Rule
    marks: list[_Sighting]
    because: list[str]


def decide(rules: Rules, pages: Sequence[MarkedPage], metadata: Mapping[str, str]) -> Route:
    """The route of one document. docs/rules.md states when the answer is review."""
    facts = _gather(pages, metadata)
    holdings, doubts = _holdings(rules, facts), _doubts(pages)
    unsure = [f"{best} is in doubt (score {best.score:.2f})" for best, *_ in doubts]
    if not holdings:
        seen = [str(mark) for mark in facts.named] or ["no mark of an enrolled sender"]
        return _review(["no rule matches", *unsure, *_unread(None, facts), *seen])
    winner = holdings[0]
    if winner.rule.to != REVIEW:
        if winner.marks:
            # A sure name outweighs a doubt that would lead to the same place whichever way it fell.
            pairs = zip(unsure, doubts, strict=True)
            unsure = [text for text, guesses in pairs if _would_matter(guesses, holdings, rules, facts)]
        if objections := [*_disagreements(holdings), *unsure, *_unread(winner.rule, facts)]:
            return _review([*objections, f"rule {winner.rule.name!r} would send it to {winner.rule.to}"])
    return Route(winner.rule.to, winner.rule.name, tuple(winner.because[:_MOST_REASONS]))


def _review(because: list[str]) -> Route:
    return Route(REVIEW, None, tuple(because[:_MOST_REASONS]))


def _gather(pages: Sequence[MarkedPage], metadata: Mapping[str, str]) -> _Facts:
    best: dict[tuple[Kind, str], _Sighting] = {}
    for page in pages:
        for mark in page.marks:
            sightings = [_Sighting(mark.kind, "", mark.score, page.number)]
            if match := mark.naming.match:
                sightings.append(_Sighting(mark.kind, match.name, match.score, page.number))
            for seen in sightings:
                if seen.score > best.setdefault((seen.kind, seen.name), seen).score:
                    best[seen.kind, seen.name] = seen
    return _Facts(
        named=tuple(seen for seen in best.values() if seen.name),
        found={seen.kind: seen for seen in best.values() if not seen.name},
        metadata={folded(key): value for key, value in metadata.items()},
    )


def _doubts(pages: Sequence[MarkedPage]) -> list[list[_Sighting]]:
    """For each doubtful mark, whose it may be, best first. Marks in the same doubt count once."""
    doubts: dict[tuple[str, ...], list[_Sighting]] = {}
    for page in pages:
        for mark in page.marks:
            if mark.naming.doubtful:
                candidates = mark.naming.candidates
                guesses = [
                    _Sighting(mark.kind, each.name, each.score, page.number)
                    for each in candidates
                    if each.score >= _PLAUSIBLE * candidates[0].score
                ] or [_Sighting(mark.kind, "", 0.0, page.number)]
                doubts.setdefault((mark.kind, *(guess.name for guess in guesses)), guesses)
    return list(doubts.values())


def _holdings(rules: Rules, facts: _Facts) -> list[_Holding]:
    return [holding for rule in rules if (holding := _test(rule, facts))]


def _test(rule: Rule, facts: _Facts) -> _Holding | None:
    marks: list[_Sighting] = []
    for kind, names in rule.senders.items():
        own = [m for m in facts.named if m.kind == kind and m.score >= rule.min_score and m.name in names]
        if not own:
            return None
        marks += own
    because = [str(mark) for mark in marks]
    for kind in rule.present:
        if kind not in facts.found or facts.found[kind].score < rule.min_score:
            return None
        because.append(str(facts.found[kind]))
    for kind in rule.absent:
        if kind in facts.found:
            return None
        because.append(f"no {kind} on any page")
    for key, choice in rule.metadata.items():
        if key not in facts.metadata or not _fits(key, facts.metadata[key], choice):
            return None
        because.append(f"{key} is {facts.metadata[key][:_LONGEST_QUOTE]!r}")
    return _Holding(rule, marks, because or ["no earlier rule matches"])


def _fits(key: str, value: str, choice: Choice) -> bool:
    """`to` and `unread` are lists: one recipient is enough, but every attachment must be expected."""
    if key == UNREAD:
        return all(name in choice for name in value.split(", "))
    return value in choice or (key == "to" and any(address in choice for address in value.split(",")))


def _disagreements(holdings: list[_Holding]) -> Iterator[str]:
    """Each named mark points where the first rule that rests on it does, and all must point one way.

    So a rule on two marks settles both, and a general rule below it has no say. A winner that
    rests on no mark was put above the marks' rules on purpose.
    """
    winner, *others = holdings
    if not winner.marks:
        return
    settled = set(winner.marks)
    for other in others:
        fresh = [mark for mark in other.marks if mark not in settled]
        settled.update(fresh)
        if fresh and other.rule.to != winner.rule.to:
            yield (
                f"marks disagree: {winner.marks[0]} points to {winner.rule.to}, "
                f"but {fresh[0]} points to {other.rule.to} (rule {other.rule.name!r})"
            )


def _would_matter(guesses: list[_Sighting], holdings: list[_Holding], rules: Rules, facts: _Facts) -> bool:
    """Whether the mail would go elsewhere, or to review, if any guess were known to be right."""
    for guess in guesses:
        supposed = _holdings(rules, replace(facts, named=(*facts.named, guess._replace(score=1.0))))
        if supposed[0].rule.to != holdings[0].rule.to or any(_disagreements(supposed)):
            return True
    return False


def _unread(rule: Rule | None, facts: _Facts) -> list[str]:
    """An attachment that nobody has looked at holds the mail, unless the rule expects it."""
    names = facts.metadata.get(UNREAD)
    if not names or (rule and UNREAD in rule.metadata):
        return []
    return [f"not a scan, so not read: {names[:_LONGEST_QUOTE]}"]
