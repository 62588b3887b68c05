"""The places where a stack could be cut, and what the sheets alone say about each."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from inkroute.values import MarkedPage


@dataclass(frozen=True)
class Gap:
    """The place between two pages that have content, with any blank pages and separators in it.

    `separated` says that a separator lies in it, or that the second page bears its code. `maybe_separated`
    says that a blank page lies in it, which may be a separator or only a back. `same_sheet` says that the
    two pages are a sheet's front and back.
    """

    before: MarkedPage
    after: MarkedPage
    separated: bool = False
    maybe_separated: bool = False
    same_sheet: bool = False


def find_gaps(pages: Sequence[MarkedPage], blank_separates: bool = False) -> list[Gap]:
    """The gaps of a whole file, in order. With `blank_separates`, a blank sheet is a separator."""
    blanks = {page.number for page in pages if page.blank}
    separators = {page.number for page in pages if page.separator}
    blank_sheets = {number for number in blanks if number % 2 and number + 1 in blanks}
    both_sides = _scanned_on_both_sides(len(pages), blanks, blank_sheets)
    gaps = []
    for before, after in pairwise(page for page in pages if page.has_content):
        between = set(range(before.number + 1, after.number))
        blank = blank_separates and bool(between & blanks)
        by_code = after.opens or bool(between & separators)
        separated = by_code or (blank and (not both_sides or bool(between & blank_sheets)))
        # Single pages, each with a blank sheet after it, look just like fronts and backs.
        maybe = blank and not separated and not blank_sheets
        same_sheet = both_sides and len(blanks) >= 3 and before.number % 2 == 1 and not between
        gaps.append(Gap(before, after, separated, maybe, same_sheet))
    return gaps


def _scanned_on_both_sides(count: int, blanks: set[int], blank_sheets: set[int]) -> bool:
    """Whether the blank pages are backs. One sheet in ten may have been fed face down."""
    backs = sum(number % 2 == 0 for number in blanks)
    fronts = len(blanks) - backs - len(blank_sheets)
    return count % 2 == 0 and backs > 0 and fronts <= backs // 10
