"""Testing one rule against what is known of a document."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from inkroute.facts.addressee import addressed_lines
from inkroute.facts.layout import Line, Sheet
from inkroute.names import on_page
from inkroute.pages import UNREAD
from inkroute.results import Basis, Extraction, SenderMatch
from inkroute.routing.rules import SENDER, Choice, Rule, Rules, folded
from inkroute.splitting.contents import Contents
from inkroute.text.folding import words
from inkroute.text.matching.phrases import Phrases

LONGEST_QUOTE = 120


class Sighting(NamedTuple):
    """A mark on a page, or with the kind `SENDER` the document's sender.

    `score` is that of the name, or of the detection when there is no name.
    """

    kind: str
    name: str
    score: float
    page: int = 0

    def __str__(self) -> str:
        return " ".join(filter(None, (self.kind, self.name, f"on page {self.page}" if self.page else "")))


class Written:
    """Where the rules' phrases stand in a document. They are all sought at once, when a rule first asks."""

    def __init__(self, rules: Rules, contents: Contents) -> None:
        self._rules, self._pages, self._addressed = rules, contents.written, contents.addressed

    @cached_property
    def text(self) -> dict[str, int]:
        """The first page of each `text` phrase that is there."""
        return {
            phrase: page.number
            for page in reversed(self._pages)
            for phrase in self._rules.text_phrases.found_in([line.text for line in page.text.lines])
        }

    @cached_property
    def addressee(self) -> dict[str, int]:
        return {
            phrase: page.number
            for page in reversed(self._addressed)
            for phrase in _named(self._rules.addressee_phrases, addressed_lines(Sheet.of(page)))
        }

    @cached_property
    def barcodes(self) -> list[tuple[str, int]]:
        return [(code.text, page.number) for page in self._pages for code in page.text.barcodes]


def _named(phrases: Phrases, lines: Sequence[Line]) -> set[str]:
    """Where one rule's name stands exactly, another's that is a slip of OCR away from it does not."""
    found = phrases.found_in([line.text for line in lines])
    written = f" {' '.join(word for line in lines for word in words(line.text))} "
    exact = {phrase for phrase in found if f" {' '.join(words(phrase))} " in written}
    return found - (phrases.found_in(sorted(exact)) - exact)


@dataclass(frozen=True)
class Evidence:
    """`named` has the best sighting of each name of each kind, `found` the best detection of each kind.

    A name on an enclosure is somebody else's, and is left out.
    """

    named: tuple[Sighting, ...]
    found: Mapping[str, Sighting]
    metadata: Mapping[str, str]
    written: Written
    several: bool
    extraction: Extraction

    @classmethod
    def of(
        cls,
        rules: Rules,
        contents: Contents,
        metadata: Mapping[str, str],
        sender: SenderMatch | None,
        extraction: Extraction,
    ) -> "Evidence":
        best: dict[tuple[str, str], Sighting] = {}
        enclosed = {page.number for page in contents.enclosed}
        for page in contents.pages:
            for mark in page.marks:
                sightings = [Sighting(mark.kind, "", mark.score, page.number)]
                if (match := mark.naming.match) and page.number not in enclosed:
                    sightings.append(Sighting(mark.kind, match.name, match.score, page.number))
                for seen in sightings:
                    if seen.score > best.setdefault((seen.kind, seen.name), seen).score:
                        best[seen.kind, seen.name] = seen
        own = [Sighting(SENDER, sender.name, sender.score)] if sender else []
        return cls(
            named=(*(seen for seen in best.values() if seen.name), *own),
            found={seen.kind: seen for seen in best.values() if not seen.name},
            metadata={folded(key): value for key, value in metadata.items()},
            written=Written(rules, contents),
            several=bool(contents.strays),
            extraction=extraction,
        )


class RuleMatch(NamedTuple):
    """A rule that holds, the names that it rests on, and its reasons in words.

    What else can deliver is a nameless rule with another `basis`. `confidence` is the probability of what it
    rests on, in which words and barcodes count as certain. An instruction has none.
    """

    rule: Rule
    marks: list[Sighting]
    because: list[str]
    confidence: float | None
    basis: Basis = "rule"


def match_rule(rule: Rule, evidence: Evidence) -> RuleMatch | None:
    """None if a condition fails. A page that has not been read meets no condition on what is written."""
    marks: list[Sighting] = []
    for kind, names in rule.names.items():
        own = [m for m in evidence.named if m.kind == kind and m.score >= rule.min_score and m.name in names]
        if not own:
            return None
        marks += own
    because = [str(mark) for mark in marks]
    if (others := _marks_and_metadata(rule, evidence)) is None:
        return None
    for name, allowed in rule.tests.items():
        if (value := evidence.extraction.value(name)) is None or value not in allowed:
            return None
        others.append(f"the {name} is {value}")
    if (written := _written(rule, evidence.written)) is None:
        return None
    confidence = None if rule.is_an_instruction else math.prod((mark.score for mark in marks), start=1.0)
    return RuleMatch(rule, marks, [*because, *others, *written] or ["no earlier rule matches"], confidence)


def undecided_by(rule: Rule, evidence: Evidence) -> list[str]:
    """The type or the fields that were not safe to read, if the rule may hold or fail by them."""
    possible = evidence.extraction.possible
    unsafe = [name for name in rule.tests if name in possible]
    if unsafe and all(not possible[n] or any(each in rule.tests[n] for each in possible[n]) for n in unsafe):
        rest = replace(rule, tests={name: each for name, each in rule.tests.items() if name not in unsafe})
        return unsafe if match_rule(rest, evidence) else []
    return []


def allowed_by_metadata(rules: Rules, metadata: Mapping[str, str]) -> list[Rule]:
    """The rules that may hold, by what is known of mail before it is opened."""
    known = {folded(key): value for key, value in metadata.items()}
    return [rule for rule in rules if _metadata_fits(rule, known)]


def _marks_and_metadata(rule: Rule, evidence: Evidence) -> list[str] | None:
    because = []
    for kind in rule.present:
        if kind not in evidence.found or evidence.found[kind].score < rule.min_score:
            return None
        because.append(str(evidence.found[kind]))
    for kind in rule.absent:
        if kind in evidence.found:
            return None
        because.append(f"no {kind} on any page")
    if not _metadata_fits(rule, evidence.metadata) or (rule.several and not evidence.several):
        return None
    because += ["it is several documents"] * rule.several
    return because + [f"{key} is {evidence.metadata[key][:LONGEST_QUOTE]!r}" for key in rule.metadata]


def _metadata_fits(rule: Rule, metadata: Mapping[str, str]) -> bool:
    return all(key in metadata and _fits(key, metadata[key], choice) for key, choice in rule.metadata.items())


def _fits(key: str, value: str, choice: Choice) -> bool:
    """`to` and `unread` are lists: one recipient is enough, but every attachment must be expected."""
    if key == UNREAD:
        return all(name in choice for name in value.split(", "))
    return value in choice or (key == "to" and any(address in choice for address in value.split(",")))


def _written(rule: Rule, written: Written) -> list[str] | None:
    """Where each condition on what is written is first met, or None if one is not."""
    conditions = []
    if rule.barcode:
        codes = [(code[:LONGEST_QUOTE], page) for code, page in written.barcodes if code in rule.barcode]
        conditions.append(("barcode", codes))
    if rule.addressee:
        conditions.append(("addressed to", _among(rule.addressee, written.addressee)))
    if rule.text:
        conditions.append(("the words", _among(rule.text, written.text)))
    because = []
    for label, places in conditions:
        if not places:
            return None
        what, page = min(places, key=lambda place: place[1])
        because.append(f"{label} {what!r} {on_page(page)}")
    return because


def _among(phrases: Sequence[str], found: Mapping[str, int]) -> list[tuple[str, int]]:
    return [(phrase, found[phrase]) for phrase in phrases if phrase in found]
