"""A document as its fields are sought in it: its pages, its title, and the locale that it shows."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from inkroute.facts.fields.candidates import Kind
from inkroute.facts.fields.form import Candidate, Form
from inkroute.facts.fields.labels import UNKNOWN, Label
from inkroute.facts.layout import has_amount, is_prose
from inkroute.values import MarkedPage

PAPERS = frozenset({"invoice", "credit", "reminder", "order", "receipt", "contract", "other_paper"})
IN_A_TITLE = frozenset({"tax", "payment", "grand"})
"""As in "Tax invoice", "Payment reminder" and "Final notice"."""
OF_ANOTHER_PAPER = frozenset({"yours", "earlier", "customer", "period"})
DATE_ORDERS = ("day first", "month first")
_FIRST_PAGES, _LAST_PAGES = 2, 4
_STATES = (
    "A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]"
    "|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]"
)
_COUNTRIES = {
    "USD": re.compile(rf"[A-Za-z][,.]? (?:{_STATES})[,.]? ?\d{{5}}\b|\bU\.?S\.?A\b|United States"),
    "CAD": re.compile(r"\b[A-Z]\d[A-Z] ?\d[A-Z]\d\b|Canada"),
    "AUD": re.compile(r"\b(?:NSW|VIC|QLD) \d{4}\b|\bABN\b|Australia"),
    "NZD": re.compile("New Zealand"),
    "SGD": re.compile("Singapore"),
    "GBP": re.compile(r"\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|United Kingdom"),
}


class Title(NamedTuple):
    """A line of the first page. Its `size` is in usual line heights."""

    label: Label
    line: int
    size: float


class Paper:
    """The pages of one document. `day_first` is how its sender writes dates, if that is known."""

    def __init__(self, pages: Sequence[MarkedPage], day_first: bool | None = None) -> None:
        read = [page for page in pages if page.text.lines]
        priced = [p for p in read[_FIRST_PAGES:] if any(has_amount(line.text) for line in p.text.lines)]
        chosen = [*read[:_FIRST_PAGES], *priced[-_LAST_PAGES:]]
        self.forms = [Form(page, place < _FIRST_PAGES) for place, page in enumerate(chosen)]
        self.day_first = day_first

    def all(self, kind: Kind) -> list[Candidate]:
        return [each for form in self.forms for each in form.candidates if each.token.kind == kind]

    @cached_property
    def titles(self) -> list[Title]:
        """The lines that name a kind of paper and little else, the most prominent first."""
        form = self.forms[0]
        found = [
            Title(label, line, form.height[line] / form.sheet.line_height)
            for line, text in enumerate(form.texts)
            if PAPERS.intersection((label := form.label(line)).meanings[:3]) and len(label.words) < 8
            if not is_prose(text) and not has_amount(text) and OF_ANOTHER_PAPER.isdisjoint(label.meanings)
        ]

        def prominence(title: Title) -> float:
            others = [each for each in title.label.meanings if each not in PAPERS | IN_A_TITLE]
            weaker = sum(0.15 if each in ("number", "dated", UNKNOWN) else 0.5 for each in others)
            return title.size - weaker - 0.5 * title.line / len(form.lines)

        return sorted(found, key=prominence, reverse=True)

    @property
    def titled(self) -> str | None:
        """Which of `PAPERS` it calls itself."""
        return next((m for title in self.titles[:1] for m in title.label.meanings if m in PAPERS), None)

    @cached_property
    def countries(self) -> set[str]:
        """Of those that write in English, the ones whose addresses are on it, by their currencies."""
        text = "\n".join(self.forms[0].texts)
        return {code for code, address in _COUNTRIES.items() if address.search(text)}

    @cached_property
    def orders(self) -> Counter[str]:
        """How many of its dates can only be read "day first", and how many only "month first"."""
        silent = {"either", "glued", "digits."}  # with dots, the day is first everywhere
        sure = (each.token.notes for each in self.all("date") if silent.isdisjoint(each.token.notes))
        return Counter(notes[-1] for notes in sure if notes[-1] in DATE_ORDERS)
