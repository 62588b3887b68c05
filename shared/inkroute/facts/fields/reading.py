"""Reading the type and the fields of a document."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from stdnum import iban

from inkroute.facts.fields import BILLS, READ_TYPES
from inkroute.facts.fields import habits as habit
from inkroute.facts.fields.candidates import KIND_OF
from inkroute.facts.fields.features import UNNAMED, describe, type_features
from inkroute.facts.fields.form import Candidate
from inkroute.facts.fields.model import FILE, Ranker
from inkroute.facts.fields.paper import Paper
from inkroute.facts.reading import read_facts
from inkroute.models import Models
from inkroute.names import FIELDS
from inkroute.results import Extraction, Field
from inkroute.values import MarkedPage

_POSSIBLE, _LIKELY = 0.05, 0.3
_SAFE_IF_UNNAMED = 0.97
"""On kinds of paper that it was not fitted on, the model takes a house's or a form's "No." for the number."""
_ON_EVERY_BILL = ("total", "currency")
_LIKE_AN_IBAN = re.compile(r"[a-z]{2} ?[\do]{2}(?:[ .,-]?[a-z\d]){8}", re.IGNORECASE)
_SUREST = 0.999
"""No calibration on a few thousand documents can show more."""
_CHECKED = 0.99
"""An IBAN's check digits let one misreading in 97 pass."""


class _Ranked(NamedTuple):
    candidate: Candidate
    probability: float
    is_safe: bool


def safe_from(name: str, ranker: Ranker, features: Collection[str]) -> float:
    """The least probability at which a candidate with these features is given as this field."""
    return max(float(ranker.safe), _SAFE_IF_UNNAMED if name == "number" and UNNAMED in features else 0)


class FieldReader:
    def __init__(self, models: Models) -> None:
        arrays = models.arrays(FILE)
        self._rankers = {name: Ranker.unpack(arrays, name) for name in ("type", *KIND_OF)}
        self._trust = float(arrays["trust"])

    def read(
        self, cover: Sequence[MarkedPage], attached: Sequence[MarkedPage] = (), habits: Collection[str] = ()
    ) -> Extraction:
        """What the file states; else what its cover shows, or a bill that its sender has `attached`."""
        pages = (*cover, *attached)
        for at, page in enumerate(pages):
            if "type" in page.stated:
                return self._stated(page, pages[at:])
        found = self.printed(cover, habits)
        if attached and "total" not in found.fields:
            more = self.printed(pages if found.type in BILLS else attached, habits)
            return more if more.type in BILLS else found
        return found

    def printed(self, pages: Sequence[MarkedPage], habits: Collection[str] = ()) -> Extraction:
        """What the print of these pages says, whatever the file states."""
        paper = Paper(pages, habit.day_first(habits))
        if not paper.forms:
            return Extraction()
        type_, possible = self._type(paper)
        fields = {}
        for name in ("date",) if type_ == "letter" else KIND_OF:
            ranked = self._ranked(paper, name, habits)
            best = ranked[0] if ranked else None
            if best and best.is_safe:
                fields[name] = _field(best.candidate, best.probability, signed=type_ != "credit-note")
            elif best and best.probability >= _LIKELY:
                possible[name] = tuple(each.value for each, p, _ in ranked if p >= _POSSIBLE)
            elif type_ in BILLS and name in _ON_EVERY_BILL:
                possible[name] = ()
        due, date = fields.get("due"), fields.get("date")
        if due and date and due.value < date.value and type_ != "reminder":
            possible["due"] = (fields.pop("due").value,)
        accounts = _accounts(pages)
        if len(accounts) == 1:
            fields["iban"] = accounts[0]
        elif accounts:
            possible["iban"] = tuple(each.value for each in accounts)
        return Extraction(type_, {name: fields[name] for name in FIELDS if name in fields}, possible)

    def _type(self, paper: Paper) -> tuple[str | None, dict[str, tuple[str, ...]]]:
        """The type, or else what it may be."""
        ranker = self._rankers["type"]
        ranked = ranker.ranked(READ_TYPES, ranker.scores(type_features(paper)))
        if ranked[0][1] >= ranker.safe:
            return READ_TYPES[ranked[0][0]], {}
        likely = tuple(READ_TYPES[at] for at, p in ranked if p >= _LIKELY)
        return None, {"type": likely} if likely else {}

    def _ranked(self, paper: Paper, name: str, habits: Collection[str]) -> list[_Ranked]:
        ranker, kind = self._rankers[name], KIND_OF[name]
        taught = tuple(habit.following(name, habits, paper.all(kind))) if habits else ()
        candidates, features = describe(paper, kind, taught)
        values, scores = [each.value for each in candidates], ranker.scores(features)
        ranked = [
            _Ranked(candidates[at], p, p >= safe_from(name, ranker, features[at]))
            for at, p in ranker.ranked(values, scores)
        ]
        if not taught:
            return ranked
        # A person has said where it stands, so the model only chooses among what stands there.
        own = np.array([each in taught for each in candidates])
        odds = np.where(own, np.exp(np.minimum(scores - scores[own].max(), 0)), 0)
        best = candidates[int(odds.argmax())]
        share = sum(odd for odd, value in zip(odds, values, strict=True) if value == best.value) / odds.sum()
        trusted = float(self._trust * share)
        sure = max(trusted, next(p for each, p, _ in ranked if each.value == best.value))
        others = (
            _Ranked(each, min(p, 1 - trusted), False) for each, p, _ in ranked if each.value != best.value
        )
        return [_Ranked(best, sure, bool(sure >= ranker.safe)), *others]

    def _stated(self, stating: MarkedPage, pages: Sequence[MarkedPage]) -> Extraction:
        """Each value with its place, where a page shows it."""
        stated = {name: stating.stated[name] for name in FIELDS if name in stating.stated}
        paper, fields = Paper(pages if stated else ()), {}
        for name, value in stated.items():
            if name == "iban":
                shown = [each for each in _accounts(pages) if each.value == value]
            else:
                ranked = self._ranked(paper, name, ()) if paper.forms else []
                shown = [_field(each, p) for each, p, _ in ranked if each.value == value.lstrip("-")]
            fields[name] = Field(value, *(shown[0][1:3] if shown else (stating.number or None, None)))
        return Extraction(stating.stated.get("type"), fields)


def choices(pages: Sequence[MarkedPage]) -> dict[str, list[Field]]:
    """For each field, all on these pages that a person could point to as its value."""
    paper = Paper(pages)
    found = {name: [_field(each, 1.0) for each in paper.all(kind)] for name, kind in KIND_OF.items()}
    return found | {"iban": _accounts(pages, every=True)}


def lessons(pages: Sequence[MarkedPage], name: str, right: Field) -> list[str]:
    """The habits that a person's correction shows. Without a place, the value must have only one label."""
    if name not in KIND_OF or name == "currency":
        return []
    alike = [each for each in Paper(pages).all(KIND_OF[name]) if each.value == right.value.lstrip("-")]
    meant = [each for each in alike if not right.box or _field(each, 1.0)[1:3] == right[1:3]]
    places = {habit.habit_of(name, each) for each in meant}
    orders = {f"dates: {each.token.notes[-1]}" for each in meant if "either" in each.token.notes}
    return [text for shown in (places, orders) if len(shown) == 1 for text in shown]


def corrected(found: Extraction, stored: Extraction) -> Extraction:
    """What was found now, with what people have corrected in an earlier reading."""
    fields = {name: each for name, each in found.fields.items() if name not in stored.corrected}
    fields |= {name: each for name, each in stored.fields.items() if name in stored.corrected}
    return replace(
        stored if "type" in stored.corrected else found,
        fields={name: fields[name] for name in FIELDS if name in fields},
        possible={name: each for name, each in found.possible.items() if name not in stored.corrected},
        corrected=stored.corrected,
    )


def _field(candidate: Candidate, score: float, signed: bool = False) -> Field:
    """A message's own text is page 0, which has no picture."""
    sheet, value = candidate.form.sheet, candidate.value
    if signed and candidate.token.kind == "amount":
        alike = [each for each in candidate.form.candidates if each.value == value]
        value = "-" * all("minus" in each.token.notes for each in alike) + value
    page, box = (sheet.page.number, sheet.shown(candidate.box)) if sheet.page.number else (None, None)
    return Field(value, page, box, round(min(score, _SUREST), 4))


def _accounts(pages: Sequence[MarkedPage], every: bool = False) -> list[Field]:
    """The IBANs that it asks to be paid to, or `every` one.

    One in the text comes before a letterhead's. Any of those will do, so only the first is given.
    """
    likely = (p for p in pages if p.text.barcodes or any(_LIKE_AN_IBAN.search(n.text) for n in p.text.lines))
    facts = [(page.number, fact) for page in likely for fact in read_facts(page).of("iban", "account")]
    valid = [(page, fact) for page, fact in facts if iban.is_valid(fact.value, check_country=False)]
    ours = {fact.value for _, fact in valid if fact.role == "addressee"}
    theirs = [(page, fact) for page, fact in valid if fact.value not in ours]
    named = [(page, fact) for page, fact in theirs if fact.place == "body"]
    found: dict[str, Field] = {}
    for page, fact in valid if every else named or theirs[:1]:
        value = iban.compact(fact.value)
        found.setdefault(value, Field(value, page or None, fact.box if page else None, _CHECKED))
    return list(found.values())
