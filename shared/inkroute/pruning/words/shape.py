"""Lexicon pruning by ascenders and descenders (Palla, Lei and Govindaraju, section 3)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inkroute.pruning.words.expression import count_of, matches
from inkroute.pruning.words.ink import upright_ink
from inkroute.pruning.words.lexicon import Letters, Lexicon
from inkroute.pruning.words.lines import ReferenceLines, reference_lines
from inkroute.pruning.words.runs import Runs, block_graph, horizontal_runs
from inkroute.values import Candidate, Floats, Grey, Mask

# Chosen on words/train. Widths are in letters.
_SAME_LETTER = 1.2
_STROKES_PER_LETTER = 2.4
"""Strokes are counted as the geometric mean of two counts: crossings of the body, and stroke ends."""
_STRETCH = 1.4
_SLACK = 0.7


class Thresholds(NamedTuple):
    """When a stroke is an ascender or a descender. The defaults were chosen on words/train.

    It must go `share` of the way from the half line to the ascender line, or from the baseline to the
    descender line. Those lines exist even in a word such as "name", so the stroke must also end `rise`
    body heights above the baseline, or `drop` below it. The paper gives no thresholds.
    """

    share: float = 0.7
    rise: float = 1.5
    drop: float = 0.6


_THRESHOLDS = Thresholds()


class Extender(NamedTuple):
    """An ascender (`a`) or descender (`d`), its place in letters, and how far it passes its threshold."""

    symbol: str
    place: float
    reach: float


@dataclass(frozen=True)
class Outline:
    """A word's estimated number of letters, and its ascenders and descenders from left to right."""

    letters: float
    extenders: tuple[Extender, ...]

    @property
    def expression(self) -> str:
        """Departure: the width of each gap bounds its `(n)*`, which dismisses far more entries."""
        terms, previous = [], -0.5
        for extender in self.extenders:
            terms += [_gap(extender.place - previous), extender.symbol]
            previous = extender.place
        return "".join([*terms, _gap(self.letters + 0.5 - previous), "$"])


def outline(ink: Mask, thresholds: Thresholds = _THRESHOLDS) -> Outline:
    """The outline of an upright word, from its ink (height, width), which must not be empty."""
    runs = horizontal_runs(ink)
    lines = reference_lines(runs)
    heights = lines.heights(runs) / lines.half
    in_core = (heights > 0.25) & (heights <= 0.75)
    strokes = in_core.sum() / (0.5 * lines.half)
    turns = (runs.above == 0).sum() + (runs.below == 0).sum()
    letters = max(math.sqrt(strokes * turns) / _STROKES_PER_LETTER, 1.0)
    merged: list[Extender] = []
    extenders = _extenders(runs, lines, letters / ink.shape[1], thresholds)
    for found in sorted(extenders, key=lambda each: -each.reach):
        if all(abs(found.place - other.place) > _SAME_LETTER for other in merged):
            merged.append(found)
    return Outline(letters, tuple(sorted(merged, key=lambda each: each.place)))


def _extenders(
    runs: Runs, lines: ReferenceLines, letters_per_pixel: float, thresholds: Thresholds
) -> list[Extender]:
    """The block ends near the ascender or descender line, but for dots and accents, which are detached."""
    graph, heights = block_graph(runs), lines.heights(runs) / lines.half
    component = graph.components()
    in_body = (heights[graph.bottom] < 1) & (heights[graph.top] > 0)
    joined = np.isin(component, component[in_body])
    tops, bottoms = graph.top[joined], graph.bottom[joined]
    rise = max(thresholds.rise, 1 + thresholds.share * (lines.ascender / lines.half - 1))
    drop = max(thresholds.drop, thresholds.share * -lines.descender / lines.half)
    ends = {
        "a": (tops[runs.above[tops] == 0], heights - rise),
        "d": (bottoms[runs.below[bottoms] == 0], -heights - drop),
    }
    places = runs.middle * letters_per_pixel
    return [
        Extender(symbol, float(places[run]), float(reach[run]))
        for symbol, (own, reach) in ends.items()
        for run in own[reach[own] > 0]
    ]


def _gap(distance: float) -> str:
    """The term `n{least,most}` for the letters between two whose centres are `distance` apart."""
    least = max(math.ceil(distance / _STRETCH - 1 - _SLACK), 0)
    return f"n{{{least},{max(math.floor(distance * _STRETCH - 1 + _SLACK), least)}}}"


class ShapePruner:
    def __init__(self, thresholds: Thresholds = _THRESHOLDS) -> None:
        self._thresholds = thresholds

    def prune(self, word: Grey, lexicon: Lexicon) -> list[Candidate]:
        """The entries that match. The paper leaves them unordered; here the likelier outlines come first."""
        ink = upright_ink(word)
        shape = outline(ink > 0.4 * ink.max(), self._thresholds)
        expression, symbols = shape.expression, [extender.symbol for extender in shape.extenders]

        def measure(letters: Letters) -> Floats:
            misfit = np.abs(count_of(letters, "bdfhklt") + 0.5 - symbols.count("a"))
            descenders = np.abs(count_of(letters, "gjpqy") - symbols.count("d"))
            misfit += descenders + abs(len(letters) - shape.letters) / 2
            return np.where(matches(expression, letters), -misfit, -np.inf).astype(np.float32)

        return lexicon.candidates(lexicon.fits(measure))
