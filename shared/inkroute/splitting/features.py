"""The evidence for or against a cut between two pages, as named numbers.

Page sizes and the scanner's borders are left out: in sets of labelled mail they give away each document,
and in a real stack they are all alike.
"""

import math
from collections.abc import Set
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from inkroute.facts.addressee import find_address
from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.layout import Sheet, is_prose
from inkroute.facts.names import parse_name
from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import recipient_key
from inkroute.facts.spelling import key
from inkroute.splitting.layout import unpack
from inkroute.splitting.wording import Wording, read_wording
from inkroute.text.folding import words
from inkroute.text.upright import upright, upright_size
from inkroute.values import Mark, MarkedPage

Features = dict[str, float]

_LITTLE_PRINT, _FEW_LINES = 0.7, 5
"""About one line across the page, in all."""
_COMPARED = ("body_size", "body_weight", "line_pitch", "left", "right", "top")
_LAYOUT_BEFORE = ("amount", "bottom", "last_full_line", "full_lines", "foot_size", "head_variety")
_SIGNS_BEFORE = (
    "salutation", "closing", "total", "end_continued", "end_closing", "end_copies", "end_total",
    "end_settled", "end_signing", "prose_at_the_end", "ends_in_mid_sentence", "enclosure",
)  # fmt: skip


class Leaf:
    """A page with all that is measured and read of it, once for both of its gaps."""

    def __init__(self, page: MarkedPage) -> None:
        self.page = page
        self.layout, self.grid = unpack(page.cues)
        self.signatures = [mark for mark in page.marks if mark.kind == "signature"]
        logos = [mark for mark in page.marks if mark.kind == "logo" and self.place(mark)[1] < 0.25]
        self.letterhead = max(logos, key=lambda mark: mark.score, default=None)
        sheet = Sheet.of(page)
        self.facts, self.wording = read_facts(page), read_wording(sheet)
        self.address = frozenset(word for line in find_address(sheet).block for word in words(line.folded))
        self.is_till_slip = sheet.slip
        self.is_wrapping = bool(self.facts.of("wrapping"))
        few = self.layout.amount < _LITTLE_PRINT and len(sheet.lines) <= _FEW_LINES and page.text.is_read
        written = self.letterhead or self.signatures or any(is_prose(line.text) for line in sheet.lines)
        self.is_nearly_empty = few and not (written or self.wording.number or self.is_wrapping)
        """It has a few words and no more, as a note on a stack or a stamped back does."""

    @cached_property
    def identifiers(self) -> frozenset[str]:
        """The issuer's numbers and domains."""
        found = self.facts.of(*IDENTIFIERS, role="issuer")
        return frozenset(key(fact.value) for fact in found)

    @cached_property
    def names(self) -> frozenset[str]:
        """The likely names of the issuer."""
        return frozenset(parse_name(fact.value).key for fact in self.facts.of("name", role="issuer")[:3])

    def place(self, mark: Mark) -> NDArray[np.float64]:
        """The edges of a mark, as shares of the page."""
        return np.array(upright(self.page, mark.box)) / (upright_size(self.page) * 2)

    def marks(self) -> Features:
        lowest = max((self.place(mark)[3] for mark in self.signatures), default=0)
        return {
            "letterhead": float(self.letterhead is not None),
            "signed": float(bool(self.signatures)),
            "signed_high": float(0 < lowest < 0.45),
        }


def _looks(before: Leaf, after: Leaf) -> Features:
    """Layout and marks."""
    first, second = before.layout._asdict(), after.layout._asdict()
    found = {name: value for name, value in second.items() if name != "body_size"}
    found |= {f"before_{name}": first[name] for name in _LAYOUT_BEFORE}
    found |= {f"change_of_{name}": math.sqrt(abs(first[name] - second[name])) for name in _COMPARED}
    found |= {f"band_{row}": math.log1p(after.grid[row].sum()) for row in range(6)}
    found |= after.marks() | {f"before_{name}": value for name, value in before.marks().items()}
    for name, rows in (("head", slice(0, 3)), ("foot", slice(-2, None)), ("page", slice(None))):
        found[f"{name}_alike"] = _overlap(before.grid[rows], after.grid[rows])
    apart = 1.0
    if before.letterhead and after.letterhead:
        apart = np.abs(before.place(before.letterhead) - after.place(after.letterhead)).max()
    return found | {
        "same_letterhead": float(apart < 0.02),
        "other_letterhead": float(after.letterhead is not None and apart >= 0.02),
        "both_signed": float(bool(before.signatures and after.signatures)),
    }


def gap_features(before: Leaf, after: Leaf) -> Features:
    """All the evidence, once both pages are read."""
    first, second = before.wording, after.wording
    found = _looks(before, after) | second.signs
    found |= {f"before_{name}": first.signs[name] for name in _SIGNS_BEFORE}
    found |= _numbering(first, second) | _repetition(first, after)
    return found | _course_of_a_letter(before, after) | _parties(before, after)


def _without_the_address(leaf: Leaf) -> Wording:
    """All the mail in a stack repeats our address."""
    own, address = leaf.wording, leaf.address
    shared = ("head_words", "top_words", "words", "head_numbers", "numbers")
    return replace(own, **{name: getattr(own, name) - address for name in shared})


def _parties(before: Leaf, after: Leaf) -> Features:
    """Who writes to whom. A later page repeats that or says nothing of it; it never says otherwise."""
    first, second = before.wording, after.wording
    numbers, names = after.identifiers, after.names
    same_issuer = bool(numbers & before.identifiers or names & before.names)
    address = after.address & second.words
    return {
        "addressed": float(bool(after.address)),
        "other_addressee": float(len(address & first.words) < 0.6 * len(address)),
        "opens_anew": float(_opens_anew(before, after)),
        "issuer_numbers": math.log1p(min(len(numbers), 3)),
        "same_issuer": float(same_issuer),
        "other_issuer": float(bool(numbers and before.identifiers) and not same_issuer),
        "till_slip": float(after.is_till_slip),
        "before_till_slip": float(before.is_till_slip),
        "same_words": shared_words(first.words, second.words - address),
        "same_references": math.log1p(min(len(first.references & second.references), 4)),
    }


def _opens_anew(before: Leaf, after: Leaf) -> bool:
    """Whether a page has an address, and with it a salutation, or a new unit or letterhead."""
    own = after.wording
    if not after.address or (own.number and own.number.number > 1) or not own.signs["postcode"]:
        return False
    head = own.head_words - after.address
    other_head = own.signs["head_postcode"] and len(head & before.wording.words) < len(head) / 2
    units = [{recipient_key(fact.value) for fact in each.facts.of("unit")} for each in (before, after)]
    return bool(
        own.signs["salutation"]
        or (before.address and units[1] - units[0])
        or (other_head and not after.identifiers & before.identifiers)
    )


def _course_of_a_letter(before: Leaf, after: Leaf) -> Features:
    """A letter that has begun goes on until it is signed, and only then can its enclosures follow."""
    first, second = before.wording.signs, after.wording.signs
    begun, begins = (_opens_a_letter(signs) for signs in (first, second))
    ended, ends = (
        bool(page.signatures or signs["closing"] or signs["end_closing"] or signs["end_copies"])
        for page, signs in ((before, first), (after, second))
    )
    return {
        "before_unfinished_letter": float(begun and not ended),
        "whole_letter": float(begins and ends),
        "end_without_beginning": float(ends and not begins and not second["date"]),
        "signed_again": float(ended and bool(after.signatures)),
        "enclosed_paper": float(ended and bool(first["enclosure"]) and not (begins or ends or after.address)),
        "same_head_new_letter": shared_words(before.wording.head_words, after.wording.head_words) * begins,
    }


def _opens_a_letter(signs: Features) -> bool:
    addressed = signs["to_or_from"] or signs["person"] or signs["subject"] or signs["head_title"]
    paged_on = signs["prose_at_once"] or signs["begins_in_lower_case"]
    return bool(signs["salutation"] or (signs["date"] and addressed and not paged_on))


def _numbering(first: Wording, second: Wording) -> Features:
    old, new = first.number, second.number
    items = bool(first.items and second.items)
    return {
        "page_one": float(new is not None and new.certain and new.number == 1),
        "later_page": float(new is not None and new.certain and new.number > 1),
        "maybe_page_one": float(new is not None and not new.certain and new.number == 1),
        "maybe_later_page": float(new is not None and not new.certain and new.number > 1),
        "next_page": float(new is not None and new.number == (old.number if old else 1) + 1),
        "numbering_stops": float(old is not None and old.certain and new is None),
        "before_more_pages": float(old is not None and old.number < old.total),
        "before_last_page": float(old is not None and old.number == old.total),
        "later_item": float(items and second.items[0] > first.items[-1]),
    }


def _repetition(first: Wording, after: Leaf) -> Features:
    """A later page repeats the addressee, date or reference. The next bill repeats all but its numbers."""
    second = _without_the_address(after)
    same_head = shared_words(first.head_words, second.head_words)
    new_numbers = second.head_numbers - first.numbers
    same_date = bool(second.dates) and second.dates[0] in first.dates
    return {
        "same_head_words": same_head,
        "same_foot_words": shared_words(first.foot_words, second.foot_words),
        "same_top_words": shared_words(first.top_words, second.top_words),
        "head_words_seen": len(second.head_words & first.top_words) / (len(second.head_words) + 2),
        "same_numbers": math.log1p(min(len(second.numbers & first.numbers), 4)),
        "new_numbers": math.log1p(min(len(new_numbers), 4)),
        "same_head_new_numbers": same_head * bool(new_numbers),
        "same_head_and_numbers": same_head * bool(second.head_numbers and not new_numbers),
        "dated_and_signed": float(bool(second.dates and after.signatures and not same_date)),
        "other_time": float(bool(first.times and second.times) and first.times.isdisjoint(second.times)),
        "both_settled": float(_is_settled(first) and _is_settled(second)),
        "same_date": float(same_date),
        "other_date": float(bool(first.dates and second.dates) and not same_date),
    }


def _is_settled(page: Wording) -> bool:
    """Whether it ends as a bill does."""
    return bool(page.signs["end_total"] or page.signs["end_settled"])


def shared_words(first: Set[str], second: Set[str]) -> float:
    """From 0 to nearly 1. A few words in common count for little."""
    return 2 * len(first & second) / (len(first) + len(second) + 2)


def _overlap(first: NDArray[np.float64], second: NDArray[np.float64]) -> float:
    return float(np.minimum(first, second).sum() / (np.maximum(first, second).sum() + 0.1))
