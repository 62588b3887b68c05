"""A page's lines stood upright: their blocks and neighbours, and what kind of line each is."""

import re
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import median
from typing import NamedTuple

from inkroute.facts.lexicon import phrases
from inkroute.text.folding import fold
from inkroute.text.order import same_row
from inkroute.text.upright import turned, upright, upright_size
from inkroute.values import Box, MarkedPage, PageText

_SALUTATION, _BARE_SALUTATION = phrases("layout.salutation"), phrases("layout.bare_salutation")
_CLOSING, _STREET = phrases("layout.closing"), phrases("layout.street")
_POSTCODE = re.compile(
    # Before the town, as in most of Europe; after it, as in America; and the British and Canadian forms.
    r"(?:^|[,|•·/*\u2013-] ?|\d[a-z]? )(?:[a-z]{1,2} ?- ?)?"
    r"(?:\d{4,5}|\d{3} \d\d|\d\d-\d{3}|\d{4}-\d{3}),? ?[a-z]{2}"
    r"|[a-z][.,]* \d{5}(?:-\d{4})?\W*$|\b[a-z]{1,2}\d[a-z\d]? \d[a-z]{2}\b|\b[a-z]\d[a-z] \d[a-z]\d\b"
)
_AMOUNT = re.compile(r"\d[.,]\d\d(?![\d.,/])")
_LINES_ACROSS_A_SLIP = 30
_MOST_COLUMNS = 60
_LABEL_REACH = 12
"""In line heights."""


class Line(NamedTuple):
    """`box` is on the upright page."""

    text: str
    folded: str
    box: Box
    score: float = 1.0


def is_salutation(folded: str) -> bool:
    return bool(_SALUTATION.opens(folded) or _BARE_SALUTATION.fills(folded))


def is_closing(folded: str) -> bool:
    """Whether a line is "Yours sincerely" or the like."""
    found = _CLOSING.within(folded)
    return found is not None and len(folded[: found.start()].split()) < 4 and len(folded) - found.end() < 9


def has_postcode(folded: str) -> bool:
    """Whether a line has a postcode beside a place."""
    return _POSTCODE.search(folded) is not None


def has_amount(text: str) -> bool:
    return _AMOUNT.search(text) is not None


def is_street(folded: str) -> bool:
    """Whether a line has a word for a street or a post box, and a number."""
    return bool(re.search(r"\d", folded) and _STREET.within(folded))


@lru_cache(maxsize=4096)
def is_prose(text: str) -> bool:
    """Whether a line, in its own case, is running text. German has the fewest words in lower case."""
    words = text.split()
    lower = sum(word.islower() and word.rstrip(".,;:").isalpha() for word in words)
    return lower >= 4 and lower > 0.4 * len(words)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`lines` run downwards. `width`, `height` and all boxes are those of the upright page."""

    page: MarkedPage
    width: int
    height: int
    lines: tuple[Line, ...]

    @classmethod
    def of(cls, page: MarkedPage) -> "Sheet":
        return _sheet(page, page.text)

    def shown(self, box: Box) -> Box:
        """Where an upright box is on the page as shown."""
        return turned(box, self.width, self.height, -self.page.text.turns)

    @property
    def length(self) -> int:
        """The measure of its head and foot. A till slip is far longer than a sheet, but they are not."""
        return min(max(self.height, self.width), 3 * self.width)

    @cached_property
    def line_height(self) -> float:
        return median(line.box.height for line in self.lines) if self.lines else 1.0

    @cached_property
    def slip(self) -> bool:
        """Whether it is a till slip, which has no addressee. It may lie on a larger scan."""
        if self.salutation or not self.lines:
            return False
        printed = Box.around(line.box for line in self.lines)
        filled = len(self.lines) * self.line_height > 0.5 * printed.height > 0.75 * printed.width
        return (printed.width if filled else self.width) < _LINES_ACROSS_A_SLIP * self.line_height

    @cached_property
    def salutation(self) -> Line | None:
        return next((line for line in self.lines if is_salutation(line.folded)), None)

    @cached_property
    def blocks(self) -> tuple[tuple[Line, ...], ...]:
        """Runs of lines of like size that stand closely one under the other, with the same left edge."""
        blocks: list[list[Line]] = []
        for line in self.lines:
            block = next(
                (block for block in blocks[:-_MOST_COLUMNS:-1] if _follows(block[-1].box, line.box)), None
            )
            if block is None:
                blocks.append([line])
            else:
                block.append(line)
        return tuple(map(tuple, blocks))

    def block_of(self, line: Line) -> tuple[Line, ...]:
        return next(block for block in self.blocks if line in block)

    def _near(self, box: Box) -> tuple[Line, ...]:
        """The lines at about this height. A dense page has thousands."""
        ends = (box.y0 - 6 * box.height, box.y1)
        start, end = (bisect(self.lines, y, key=lambda line: line.box.y0) for y in ends)
        return self.lines[start:end]

    def left_of(self, line: Line) -> Line | None:
        """The nearest line to the left in the same row, if it is near enough to be a label."""
        box = line.box
        row = (each for each in self._near(box) if each.box.x0 < box.x0 and same_row(each.box, box))
        nearest = max(row, key=lambda each: each.box.x0, default=None)
        return nearest if nearest and box.x0 - nearest.box.x1 < _LABEL_REACH * box.height else None

    def right_of(self, line: Line) -> Line | None:
        """The nearest line to the right in the same row, if it is near enough to be this label's value."""
        box = line.box
        row = (each for each in self._near(box) if each.box.x0 > box.x0 and same_row(each.box, box))
        nearest = min(row, key=lambda each: each.box.x0, default=None)
        return nearest if nearest and nearest.box.x0 - box.x1 < _LABEL_REACH * box.height else None

    def above(self, line: Line) -> Line | None:
        """The line right above, however the two are aligned."""
        box = line.box
        over = (
            each
            for each in self._near(box)
            if each.box.y0 < box.y0 and each.box.x0 < box.x1 and box.x0 < each.box.x1
            if box.y0 - each.box.y1 < 1.2 * box.height and not same_row(each.box, box)
        )
        return max(over, key=lambda each: each.box.y1, default=None)


@lru_cache(maxsize=64)
def _sheet(page: MarkedPage, text: PageText) -> Sheet:
    """Pages are equal whatever their text, so that is a part of the key."""
    lines = (Line(n.text, fold(n.text), upright(page, n.box), n.score) for n in text.lines)
    return Sheet(page, *upright_size(page), tuple(sorted(lines, key=lambda n: (n.box.y0, n.box.x0))))


def joined_rows(lines: Iterable[Line]) -> list[Line]:
    """Downwards, with the pieces of a row made one line: a wide space or a stroke of the pen breaks it."""
    joined: list[Line] = []
    for line in sorted(lines, key=lambda line: line.box.x0):
        for place, left in enumerate(joined):
            a, b = left.box, line.box
            height = min(a.height, b.height)
            if (
                same_row(a, b)
                and max(a.height, b.height) < 1.8 * height
                and -height < b.x0 - a.x1 < 1.5 * height
            ):
                joined[place] = together((left, line))
                break
        else:
            joined.append(line)
    return sorted(joined, key=lambda line: line.box.y0 + line.box.y1)


def together(lines: Sequence[Line]) -> Line:
    """Several lines read as one."""
    texts, folded, boxes, scores = zip(*lines, strict=True)
    return Line(" ".join(texts), " ".join(folded), Box.around(boxes), min(scores))


def _follows(upper: Box, lower: Box) -> bool:
    height = max(upper.height, lower.height)
    if not -height < lower.y0 - upper.y1 < 0.9 * height or abs(upper.x0 - lower.x0) >= 1.5 * height:
        return False
    # The return address above a window address is in much smaller print.
    return min(upper.height, lower.height) > 0.55 * height and not same_row(upper, lower)
