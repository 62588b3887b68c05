"""A page as a form: each candidate with its place, and the labels to its left and above it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, TypeVar, get_args

import numpy as np

from inkroute.facts.fields.candidates import Kind, Token, tokens
from inkroute.facts.fields.labels import UNKNOWN, Label, read_label
from inkroute.facts.layout import Line, Sheet
from inkroute.values import Box, MarkedPage

_MOST_LINES, _LONGEST_LINE, _MOST_OF_A_KIND = 1000, 300, 300
"""Of a dense table, the head and the foot are kept."""
_T = TypeVar("_T")
_VALUE = re.compile(r"(?<![\w.,])[^\s:#]*\d[\d.,/-]*\d(?![\d.,]* ?%)\S*")
"""An earlier value on a line, where the next one's label begins. A rate is a part of a label."""
_CELLS_BACK, _CELLS_UP = 6, 8
_SLOPES = np.arange(-20, 21) * 0.006


class Form:
    """The lines of a page, with its rows levelled. A line is known by its index."""

    def __init__(self, page: MarkedPage, numbers: bool = True) -> None:
        self.sheet = Sheet.of(page)
        self.lines = _ends(self.sheet.lines, _MOST_LINES)
        self.texts = [unicodedata.normalize("NFKC", line.text[:_LONGEST_LINE]).strip() for line in self.lines]
        self.x0, y0, self.x1, y1 = np.array([line.box for line in self.lines], float).reshape(-1, 4).T
        self.height, self.y = np.maximum(y1 - y0, 1), (y0 + y1) / 2
        self.y -= self._slope() * (self.x0 + self.x1) / 2
        self.row = cache(self._row)
        found = [
            Candidate(self, index, token)
            for index, text in enumerate(self.texts)
            for token in tokens(text, numbers)
        ]
        self.candidates = [
            each
            for kind in get_args(Kind)
            for each in _ends([n for n in found if n.token.kind == kind], _MOST_OF_A_KIND)
        ]

    def label(self, index: int) -> Label:
        return read_label(self.texts[index])

    def _slope(self) -> float:
        """Of a sheet that was fed askew: the one that brings the most lines level with another."""
        some = slice(None, None, len(self.y) // 60 + 1)
        middle, height = (self.x0 + self.x1) / 2, self.height[some, None]
        across, down = (middle - middle[some, None]) / height, (self.y - self.y[some, None]) / height
        pairs = (self.x0 > self.x1[some, None]) & (abs(down) < _SLOPES.max() * across + 0.5)
        off = down[pairs] - _SLOPES[:, None] * across[pairs]
        level = np.exp(-((off / 0.2) ** 2)).sum(axis=1)
        # Rows that are evenly spaced also meet their neighbours at some slope.
        return float(_SLOPES[np.argmax(level * (1 - abs(_SLOPES)) + 2 * (_SLOPES == 0))])

    def _row(self, index: int) -> list[int]:
        """The lines in its row, itself too, from the left. Of two stacked ones, the more level counts."""
        off = abs(self.y - self.y[index]) / ((self.height + self.height[index]) / 2)
        # A stamp or a handwritten note lies across several rows.
        near, row = np.flatnonzero((off < 0.7) & (self.height < 2.5 * self.height[index])), [index]
        for other in near[np.argsort(off[near])].tolist():
            slack = min(self.height[other], (self.x1[other] - self.x0[other]) / 2)
            if all(min(self.x1[n], self.x1[other]) - max(self.x0[n], self.x0[other]) < slack for n in row):
                row += [other] * (other != index)
        return sorted(row, key=lambda each: self.x0[each])

    def column(self, index: int, x0: float, x1: float, step: int = -1) -> list[int]:
        """The lines above one, or with a `step` of 1 below it, that meet this span; the nearest first."""
        away = (self.y - self.y[index]) * step
        found = np.flatnonzero((away > 0.6 * self.height[index]) & (self.x0 < x1) & (self.x1 > x0))
        return list(found[np.argsort(away[found])][:_CELLS_UP].tolist())


class Left(NamedTuple):
    """The nearest label in a candidate's row, how many values stand `between`, and if it shares its line."""

    label: Label
    between: int
    inline: bool

    @property
    def is_telling(self) -> bool:
        """Whether it stands right beside the candidate, and has a known word."""
        return not self.between and bool(set(self.label.meanings) - {UNKNOWN})


class Above(NamedTuple):
    """The nearest label above a candidate. It `is_near` with no value `between`, and within three lines."""

    label: Label
    between: int
    is_near: bool


@dataclass(eq=False)
class Candidate:
    form: Form
    index: int
    token: Token

    @property
    def value(self) -> str:
        return self.token.value

    @property
    def line(self) -> Line:
        return self.form.lines[self.index]

    @property
    def before(self) -> str:
        return self.form.texts[self.index][: self.token.start]

    @property
    def after(self) -> str:
        return self.form.texts[self.index][self.token.end :]

    @property
    def place(self) -> tuple[Form, int, int]:
        """The same for all the readings of one piece of print."""
        return self.form, self.index, self.token.start

    @property
    def cells_before(self) -> list[str]:
        """The other lines of its row, from the left."""
        row = self.form.row(self.index)
        return [self.form.texts[each] for each in row[: row.index(self.index)]]

    @property
    def cells_after(self) -> list[str]:
        row = self.form.row(self.index)
        return [self.form.texts[each] for each in row[row.index(self.index) + 1 :]]

    @cached_property
    def meanings(self) -> set[str]:
        """Of the labels that may be its own."""
        beside = () if self.left.between else self.left.label.meanings[-4:]
        return {*beside, *(self.above.label.meanings if self.above.is_near else ())}

    @cached_property
    def box(self) -> Box:
        """On the upright page. Letters are taken to be of one width."""
        box, length = self.line.box, len(self.form.texts[self.index])
        x0, x1 = (box.x0 + round(box.width * at / length) for at in (self.token.start, self.token.end))
        return Box(x0, box.y0, max(x1, x0 + 1), box.y1)

    @cached_property
    def left(self) -> Left:
        cells = [self.before, *reversed(self.cells_before)]
        between = 0
        for place, cell in enumerate(cells[:_CELLS_BACK]):
            for back, piece in enumerate(reversed(_VALUE.split(cell))):
                between += back > 0
                if label := read_label(piece):
                    return Left(label, between, place == 0)
        return Left(Label(), between, False)

    @cached_property
    def above(self) -> Above:
        form, box = self.form, self.box
        for between, other in enumerate(form.column(self.index, box.x0 - box.height, box.x1)):
            if label := read_label(" ".join(self._words_over(other))):
                lines = (form.y[self.index] - form.y[other]) / form.sheet.line_height
                return Above(label, between, not between and lines < 3)
        return Above(Label(), 0, True)

    def _words_over(self, other: int) -> Iterator[str]:
        """A heading alone, where several have run into one line."""
        form, box, text = self.form, self.box, self.form.texts[other]
        letter = (form.x1[other] - form.x0[other]) / max(len(text), 1)
        shared = sum(
            form.x0[n] < form.x1[other] and form.x1[n] > form.x0[other] for n in form.row(self.index)
        )
        alone = shared == 1 and not re.search(r"\d", self.before + self.after)
        for word in re.finditer(r"\S+", text):
            x0, x1 = (form.x0[other] + letter * at for at in word.span())
            if alone or (x0 < box.x1 + box.height and x1 > box.x0 - box.height / 2):
                yield word[0]


def _ends(items: Sequence[_T], most: int) -> Sequence[_T]:
    return items if len(items) <= most else [*items[: most // 2], *items[-most // 2 :]]
