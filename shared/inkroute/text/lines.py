"""Finding and reading the lines of a flat page."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

import cv2

from inkroute.common.imaging import to_grey
from inkroute.pages.document import OWN_FONT
from inkroute.text import layer
from inkroute.text.ocr.alphabet import UNKNOWN
from inkroute.text.ocr.engine import Engine
from inkroute.text.ocr.line_finder import LineFinder, finding_scale
from inkroute.text.ocr.strips import Strip
from inkroute.text.order import reading_order
from inkroute.text.survey import Survey, upright_turns
from inkroute.text.upright import turned, upright
from inkroute.values import Box, Grey, MarkedPage, Page, PageText, TextLine

_SPREAD = re.compile(r"(?<![^ |])(?:[A-Za-z\d]{1,2}[ |]+){5,}[A-Za-z\d]{1,2}(?![^ |])")
_LEAST_DIGITS = 4
_MOST_PAIRS = 0.3
"""OCR misses a gap here and there. An IBAN or a telephone number in pairs is no comb."""
_A_SCALE = "012345678910"
_ROTATIONS = {1: cv2.ROTATE_90_COUNTERCLOCKWISE, 2: cv2.ROTATE_180, 3: cv2.ROTATE_90_CLOCKWISE}
_SURE = 0.98
_PALEST_INK = 245


def read_lines(
    page: Page,
    marked: MarkedPage,
    finder: LineFinder,
    engine: Engine,
    unsign: Callable[[Grey], None],
) -> PageText:
    """The page's lines, in reading order.

    `unsign` paints over the handwriting in the crop of a signature.
    """
    sheet = _UprightSheet(page, marked, finder, engine)
    sheet.clear_signatures(unsign)
    lines = sheet.read_whole()
    turns, (*_, width, height) = sheet.marked.text.turns, sheet.frame
    ordered = (lines[i] for i in reading_order([line.box for line in lines]))
    shown = tuple(replace(line, box=turned(line.box, width, height, -turns)) for line in ordered)
    return replace(sheet.marked.text, lines=shown)


class _UprightSheet:
    """A page turned so that its text stands upright. All boxes in here are on that."""

    def __init__(
        self,
        page: Page,
        marked: MarkedPage,
        finder: LineFinder,
        engine: Engine,
    ) -> None:
        self._finder, self._engine = finder, engine
        grey = to_grey(page.pixels)
        survey = Survey(grey)
        exact = [line for line in page.layer if line.fonts == OWN_FONT]
        is_level = any(line.box.width > line.box.height for line in exact)
        turns = 0 if is_level else upright_turns(grey, survey, engine)
        self.marked = replace(marked, text=replace(marked.text, turns=turns))
        self._grey = cv2.rotate(grey, _ROTATIONS[turns]) if turns else grey
        self.frame, self._signed = Box.of(self._grey), self._grey
        self._cleared: list[Box] = []
        self._scale = finding_scale(survey.letter_height(turns), grey.size)
        self._exact = [TextLine(line.text, upright(self.marked, line.box)) for line in exact]
        claimed = layer.plausible_lines([line for line in page.layer if line.fonts != OWN_FONT])
        self._layer = [replace(line, box=upright(self.marked, line.box)) for line in claimed]

    def clear_signatures(self, unsign: Callable[[Grey], None]) -> None:
        """Take off the signatures: they cross the names typed under them."""
        self._cleared = [upright(self.marked, m.box) for m in self.marked.marks if m.kind == "signature"]
        if self._cleared:
            self._grey = self._grey.copy()
            for box in self._cleared:
                unsign(box.cut(self._grey, margin=4))

    def read_whole(self) -> list[TextLine]:
        """The lines that the file draws as text, and by OCR whatever print they leave."""
        typed = layer.typed_lines(self._grey, self._layer, self._engine)
        rest = layer.without(self._grey, self._exact + typed) if self._exact or typed else self._grey
        strips = self._finder.find(rest, self._scale) if rest.min() < _PALEST_INK else []
        return self._exact + [replace(line, text=closed_up(line.text)) for line in typed + self._read(strips)]

    def _read(self, strips: list[Strip]) -> list[TextLine]:
        readings = self._engine.read([strip.line(self._grey) for strip in strips], True)
        doubtful = [strip for strip, reading in zip(strips, readings, strict=True) if reading.score < _SURE]
        views = {strip: view for strip in doubtful if (view := self._other_view(strip)) is not None}
        others = dict(zip(views, self._engine.read(list(views.values())), strict=True))
        lines = []
        for strip, reading in zip(strips, readings, strict=True):
            text, score = max(reading, others.get(strip, reading), key=lambda each: each.score)
            line = TextLine(text, strip.box.clipped(self.frame), round(score, 3))
            lines.append(layer.in_own_script(line, self._layer))
        return [line for line in lines if _is_legible(line)]

    def _other_view(self, strip: Strip) -> Grey | None:
        """A line on end may run the other way, and a signature may have taken letters with it."""
        if abs(strip.angle) > math.pi / 4:
            return strip.reversed().line(self._grey)
        return strip.line(self._signed) if any(strip.box.overlap(box) for box in self._cleared) else None


def _is_legible(line: TextLine) -> bool:
    """Specks and handwriting come out as a few doubtful characters."""
    if UNKNOWN in line.text:
        return True
    return any(map(str.isalnum, line.text)) and line.score >= (0.6 if len(line.text) > 3 else 0.75)


def closed_up(text: str) -> str:
    """With a comb field, which has a box for each character, in one piece: `K V 4 8 2 1` or `K|V|4|8|2|1`."""

    def joined(run: re.Match[str]) -> str:
        boxes = re.split("[ |]+", run[0])
        whole = "".join(boxes)
        is_number = sum(map(str.isdigit, whole)) >= _LEAST_DIGITS and whole not in _A_SCALE
        return whole if is_number and len(whole) <= (1 + _MOST_PAIRS) * len(boxes) else run[0]

    return _SPREAD.sub(joined, text)
