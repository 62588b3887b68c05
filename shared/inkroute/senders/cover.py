"""What a document shows of its sender, arranged for comparing: the cover's print, and the marks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.layout import Sheet, has_postcode, is_street
from inkroute.facts.names import is_filler, is_legal_form, parse_name
from inkroute.facts.reading import read_facts
from inkroute.facts.signers import CLEAR
from inkroute.facts.spelling import joined, shape, shapes
from inkroute.facts.values import Fact, Facts
from inkroute.senders.people import Agreement, compare_names
from inkroute.senders.records import clue_key
from inkroute.text.folding import fold
from inkroute.text.upright import upright
from inkroute.values import Mark, MarkedPage

LIKELY_NAME, FIRM_NAME = 0.3, 0.5
"""Scores of a name. From the second, it has a legal form or a domain to show for it."""

_MOST_WORDS = 12
_MOST_UNLIKE = 0.3
"""A name of which more than this share differs is another name."""
_LETTERS_A_SLIP = 6
_LOGO_ZONE = 0.3

Spelling = Literal["exact", "misread", "alike"]
Extent = Literal["whole", "part", "part of another"]
"""A name is the `whole` of a line, or a `part` of it. A line with a legal form is `another` firm's."""


class Sighting(NamedTuple):
    """A known name in a line, whose legal `form` may be none."""

    line: Fact
    spelling: Spelling
    extent: Extent
    form: str

    @property
    def rank(self) -> int:
        """The lowest is the most telling."""
        costs = {"misread": 1, "alike": 4, "part": 2, "part of another": 4, "head": 1, "foot": 2, "body": 4}
        return sum(costs.get(each, 0) for each in (self.spelling, self.extent, self.line.place))


class Signing(NamedTuple):
    """A signature with its typed `name`, or that name alone. `scrawls` are unclear readings of a name."""

    page: int
    mark: Mark | None
    name: Fact | None
    scrawls: tuple[str, ...] = ()

    @property
    def clear(self) -> bool:
        return self.name is not None and self.name.score >= CLEAR

    def agreement(self, known: str) -> tuple[Agreement, str]:
        """How far it agrees with a name, and the text that does."""
        typed = self.name.value if self.name else ""
        agreement = compare_names(typed, known)
        rough = ((min(compare_names(text, known), Agreement.SURNAME), text) for text in self.scrawls)
        other = max(rough, default=(Agreement.UNCLEAR, ""))
        if agreement == Agreement.DIFFERENT and (self.clear or other[0] <= Agreement.UNCLEAR):
            return (agreement if other[0] < Agreement.SURNAME else Agreement.UNCLEAR), typed
        return max((agreement, typed), other, (Agreement.UNCLEAR, ""))


class Cover:
    """Of `pages`, the first with content speaks for the sender. The others add only signatures and seals."""

    def __init__(self, pages: Sequence[MarkedPage]) -> None:
        self.pages = [page for page in pages if page.has_content]
        self.facts = read_facts(self.pages[0]) if self.pages else Facts(0)
        self.slip = bool(self.pages) and Sheet.of(self.pages[0]).slip
        self._sightings: dict[str, list[Sighting]] = {}

    @cached_property
    def identifiers(self) -> list[Fact]:
        return self.facts.of(*IDENTIFIERS, "number", role="issuer")

    @cached_property
    def lines(self) -> list[Fact]:
        """Those of the letterhead."""
        return [fact for fact in self.facts.of("line", role="issuer") if fact.place != "body"]

    @cached_property
    def logos(self) -> list[Mark]:
        """Those at the top. One that is lower is as likely a card company's or a partner's."""
        if not self.pages:
            return []
        page = self.pages[0]
        limit = _LOGO_ZONE * Sheet.of(page).length
        return [mark for mark in page.marks if mark.kind == "logo" and upright(page, mark.box).y0 < limit]

    @cached_property
    def signings(self) -> list[Signing]:
        """A signature with no name under it takes that of a memo's author."""
        heading = [fact for fact in self.facts.of("signer", "scrawl") if fact.place == "head"]
        found = []
        for page in self.pages:
            for mark in (mark for mark in page.marks if mark.kind == "signature"):
                own = [fact for fact in read_facts(page).of("signer", "scrawl") if fact.box == mark.box]
                named = any(fact.kind == "signer" for fact in own)
                found.append(_signing(page.number, mark, own if named else own + heading))
        if found or not self.pages:
            return found
        last = self.pages[-1]
        unsigned = _signing(last.number, None, heading + read_facts(last).of("signer"))
        return [unsigned] if unsigned.name else []

    @property
    def signer(self) -> str | None:
        """The first typed name that is clear."""
        return next((each.name.value for each in self.signings if each.name and each.clear), None)

    def sightings(self, name: str) -> list[Sighting]:
        """Where a name stands in the issuer's or the addressee's lines, the most telling place first."""
        wanted = parse_name(name).key
        if wanted not in self._sightings:
            found = []
            slips = int(len(wanted) * _MOST_UNLIKE) if len(wanted) > 4 else 0
            near = process.extract(
                wanted, self._keys, scorer=Levenshtein.distance, score_cutoff=slips, limit=20
            )
            for text, distance, _ in near:
                slipped = distance <= len(wanted) / _LETTERS_A_SLIP and abs(len(text) - len(wanted)) < 2
                spelling: Spelling = "misread" if slipped else "alike"
                found += [
                    each._replace(spelling=spelling if distance else "exact") for each in self._spans[text]
                ]
            # An exact part of a line is no misreading of the whole of it.
            exact = {each.line for each in found if each.spelling == "exact"}
            kept = (each for each in found if each.spelling == "exact" or each.line not in exact)
            self._sightings[wanted] = sorted(kept, key=lambda each: each.rank)
        return self._sightings[wanted]

    def name_keys(self) -> Iterator[tuple[str, bool]]:
        """The keys of whatever may be the issuer's name, and whether each is all of a line in the head."""
        for text, places in self._spans.items():
            if own := [each for each in places if each.line.role == "issuer" and each.line.place != "body"]:
                yield text, any(n.extent == "whole" and n.line.place in ("title", "head") for n in own)

    @cached_property
    def _keys(self) -> list[str]:
        return list(self._spans)

    @cached_property
    def _spans(self) -> dict[str, list[Sighting]]:
        """Each run of words by its key. Beside a whole name may stand a number, a filler or the town."""
        towns = {word for fact in self.lines if has_postcode(fold(fact.value)) for word in shapes(fact.value)}
        found: dict[str, list[Sighting]] = defaultdict(list)
        for line in self.facts.of("line", "lines"):
            parts, form = parse_name(line.value)
            if line.role in ("issuer", "addressee") and len(parts) <= _MOST_WORDS:
                extra = [is_filler(word) or is_legal_form(word) or shape(word) in towns for word in parts]
                # A number before a name is a quantity, as on a till slip.
                opening = [each and not word.isdigit() for each, word in zip(extra, parts, strict=True)]
                in_head = line.kind == "line" and line.place in ("title", "head") and line.role == "issuer"
                in_head = in_head and not is_street(fold(line.value))
                for start, end in _runs(len(parts)):
                    whole = all(opening[:start]) and all(
                        extra[n] or len(parts[n]) < 3 for n in range(end, len(parts))
                    )
                    if (
                        (whole or in_head)
                        and len(text := joined(parts[start:end])) > 1
                        and not text.isdigit()
                    ):
                        extent: Extent = "whole" if whole else "part of another" if form else "part"
                        found[text].append(Sighting(line, "exact", extent, form))
        return found


def fact_keys(fact: Fact) -> set[str]:
    """An e-mail address stands for its domain too."""
    return {clue_key(fact.kind, value) for value in (fact.value, fact.value.rpartition("@")[2])}


def labels(domain: str) -> list[str]:
    """The parts of a domain or an e-mail address that may be a name."""
    return [re.split("[.@]", part)[0] for part in domain.split("@")]


def line_kind(line: str) -> Literal["street", "town", "line"]:
    """A "town" has its postcode."""
    folded = fold(line)
    if is_street(folded):
        return "street"
    if has_postcode(folded):
        return "town"
    return "street" if re.fullmatch(r"\d{1,4},? \D{6,30}|\D{5,30} \d{1,3} ?[a-z]?", folded) else "line"


def _runs(count: int) -> Iterable[tuple[int, int]]:
    return ((start, end) for start in range(count) for end in range(start + 1, count + 1))


def _signing(page: int, mark: Mark | None, facts: list[Fact]) -> Signing:
    name = next((fact for fact in facts if fact.kind == "signer"), None)
    return Signing(page, mark, name, tuple(fact.value for fact in facts if fact.kind == "scrawl"))
