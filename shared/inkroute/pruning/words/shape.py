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

# Fitted on words/train. Heights are in units of the body's, and widths in letters.
_RISE = 1.7
_DROP = 0.8
_SAME_LETTER = 1.2
_STROKES_A_LETTER = 2.4
"""Of the geometric mean of two counts: strokes through the body, and tops and bottoms of strokes."""
_STRETCH = 1.4
_SLACK = 0.7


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


def outline(ink: Mask) -> Outline:
    """Of an upright word that has some ink."""
    runs = horizontal_runs(ink)
    lines = reference_lines(runs)
    heights = lines.heights(runs) / lines.half
    in_core = (heights > 0.25) & (heights <= 0.75)
    strokes = in_core.sum() / (0.5 * lines.half)
    turns = (runs.above == 0).sum() + (runs.below == 0).sum()
    letters = max(math.sqrt(strokes * turns) / _STROKES_A_LETTER, 1.0)
    merged: list[Extender] = []
    for found in sorted(_extenders(runs, lines, letters / ink.shape[1]), key=lambda each: -each.reach):
        if all(abs(found.place - other.place) > _SAME_LETTER for other in merged):
            merged.append(found)
    return Outline(letters, tuple(sorted(merged, key=lambda each: each.place)))


def _extenders(runs: Runs, lines: ReferenceLines, letters_a_pixel: float) -> list[Extender]:
    """The ends of blocks far outside the body. Dots and accents are not joined to it, so do not count."""
    graph, heights = block_graph(runs), lines.heights(runs) / lines.half
    component = graph.components()
    in_body = (heights[graph.bottom] < 1) & (heights[graph.top] > 0)
    joined = np.isin(component, component[in_body])
    tops, bottoms = graph.top[joined], graph.bottom[joined]
    ends = {
        "a": (tops[runs.above[tops] == 0], heights - _RISE),
        "d": (bottoms[runs.below[bottoms] == 0], -heights - _DROP),
    }
    places = runs.middle * letters_a_pixel
    return [
        Extender(symbol, float(places[run]), float(reach[run]))
        for symbol, (own, reach) in ends.items()
        for run in own[reach[own] > 0]
    ]


def _gap(distance: float) -> str:
    """The letters that may lie between two whose centres are `distance` apart."""
    least = max(math.ceil(distance / _STRETCH - 1 - _SLACK), 0)
    return f"n{{{least},{max(math.floor(distance * _STRETCH - 1 + _SLACK), least)}}}"


class ShapePruner:
    def prune(self, word: Grey, lexicon: Lexicon) -> list[Candidate]:
        """The entries that match. The paper leaves them unordered; here the likelier outlines come first."""
        ink = upright_ink(word)
        shape = outline(ink > 0.4 * ink.max())
        expression, symbols = shape.expression, [extender.symbol for extender in shape.extenders]

        def measure(letters: Letters) -> Floats:
            misfit = np.abs(count_of(letters, "bdfhklt") + 0.5 - symbols.count("a"))
            misfit += (
                np.abs(count_of(letters, "gjpqy") - symbols.count("d"))
                + abs(len(letters) - shape.letters) / 2
            )
            return np.where(matches(expression, letters), -misfit, -np.inf).astype(np.float32)

        return lexicon.candidates(lexicon.fits(measure))
