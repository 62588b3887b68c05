"""Finding and reading the lines of a flat page, zone by zone."""

import math
from collections.abc import Callable
from dataclasses import replace

import cv2

from inkroute.common.imaging import to_grey
from inkroute.names import Zone
from inkroute.text import layer
from inkroute.text.engine import Engine
from inkroute.text.finding import LineFinder, finding_scale
from inkroute.text.order import reading_order
from inkroute.text.selection import worth_reading
from inkroute.text.strips import Strip
from inkroute.text.survey import Survey, upright_turns
from inkroute.text.zones import areas, around, centred_in, turned, upright, upright_lines
from inkroute.values import Box, Grey, MarkedPage, Page, PageText, TextLine

_ROTATIONS = {1: cv2.ROTATE_90_COUNTERCLOCKWISE, 2: cv2.ROTATE_180, 3: cv2.ROTATE_90_CLOCKWISE}
_SURE = 0.98
_NEAR_A_SIGNATURE = 0.15
"""A share of the page's width."""
_TALLEST_TYPED = 2.6
"""In letter heights. A taller line beside a signature is the signature itself."""


def read_lines(
    page: Page,
    marked: MarkedPage,
    zones: frozenset[Zone],
    finder: LineFinder,
    engine: Engine,
    unsign: Callable[[Grey], None],
) -> PageText:
    """The page's text with the lines of these zones too, in reading order.

    `unsign` paints over the handwriting in the crop of a signature.
    """
    # Against the cost of a whole page, a check of the detector's word on its orientation is nothing.
    turns_known = bool(marked.text.lines) or (marked.text.surely_upright and "whole" not in zones)
    rows = _rows_near_signatures(marked) if turns_known and zones == {"signature"} else None
    sheet = _UprightSheet(page, marked, finder, engine, turns_known, rows)
    sheet.clear_signatures(zones, unsign)
    # The whole text is read from the start, so that it does not depend on which zones were read before.
    lines = sheet.read_whole() if "whole" in zones else sheet.read_zones(zones)
    turns, (*_, width, height) = sheet.marked.text.turns, sheet.frame
    ordered = (lines[i] for i in reading_order([line.box for line in lines]))
    shown = tuple(replace(line, box=turned(line.box, width, height, -turns)) for line in ordered)
    return replace(sheet.marked.text, lines=shown)


def _rows_near_signatures(page: MarkedPage) -> tuple[int, int] | None:
    """Enough of an upright page to tell the size of the print beside its signatures."""
    boxes = [mark.box for mark in page.marks if mark.kind == "signature"]
    if page.text.turns or not boxes:
        return None
    band = around(boxes).grown(0, round(_NEAR_A_SIGNATURE * page.width))
    return max(band.y0, 0), min(band.y1, page.height)


class _UprightSheet:
    """A page turned so that its text stands upright. All boxes in here are on that.

    The print is measured in `rows`, or on the whole page.
    """

    def __init__(
        self,
        page: Page,
        marked: MarkedPage,
        finder: LineFinder,
        engine: Engine,
        turns_known: bool,
        rows: tuple[int, int] | None,
    ) -> None:
        self._finder, self._engine = finder, engine
        grey = to_grey(page.pixels)
        survey = Survey(grey, rows)
        turns = marked.text.turns if turns_known else upright_turns(grey, survey, engine)
        self.marked = replace(marked, text=replace(marked.text, turns=turns))
        self._grey = cv2.rotate(grey, _ROTATIONS[turns]) if turns else grey
        self.frame, self._signed = Box.of(self._grey), self._grey
        self._cleared: list[Box] = []
        self._printed, self._letter = survey.printed(turns), survey.letter_height(turns)
        self._scale = finding_scale(self._letter, grey.size)
        claimed = layer.plausible_lines(page.layer)
        self._layer = [replace(line, box=upright(self.marked, line.box)) for line in claimed]
        self._found: dict[Box, list[Strip]] = {}

    def clear_signatures(self, zones: frozenset[Zone], unsign: Callable[[Grey], None]) -> None:
        """Take off the signatures that reach into these zones: they cross the names typed under them."""
        wanted = [area for zone in zones for area in areas(self.marked, zone, self._printed)]
        signatures = [upright(self.marked, m.box) for m in self.marked.marks if m.kind == "signature"]
        self._cleared = [box for box in signatures if any(box.overlap(area) for area in wanted)]
        if self._cleared:
            self._grey = self._grey.copy()
            for box in self._cleared:
                unsign(box.cut(self._grey, margin=4))

    def read_whole(self) -> list[TextLine]:
        """The sound lines of the text layer, and by OCR whatever print they leave."""
        lines = layer.sound_lines(self._grey, self._layer, self._engine)
        rest = layer.without(self._grey, lines) if lines else self._grey
        strips = [strip for strip in self._finder.find(rest, self._scale) if not _is_among(strip.box, lines)]
        return lines + self._read(strips, thorough=True)

    def read_zones(self, zones: frozenset[Zone]) -> list[TextLine]:
        """The lines that were read before, and those of these zones. They are read from the print."""
        lines = upright_lines(self.marked)
        for zone in sorted(zones):
            for area in areas(self.marked, zone, self._printed):
                worth = worth_reading(self._find(area), zone, self.frame)
                new = [s for s in worth if centred_in(s.box, area) and not _is_among(s.box, lines)]
                names = [s for s in new if zone == "signature" and s.height < _TALLEST_TYPED * self._letter]
                read = self._read(names, thorough=True) + self._read([s for s in new if s not in names])
                # An earlier zone may have seen only a part of one of these lines.
                lines = [old for old in lines if not _is_among(old.box, read)] + read
        return lines

    def _find(self, area: Box) -> list[Strip]:
        """The lines in and around an area. The address zone holds the head, so one look serves both."""
        window = area.grown(round(16 * self._letter), round(1.5 * self._letter)).clipped(self.frame)
        if min(window.width, window.height) <= 0:
            return []
        window = next((seen for seen in self._found if seen.overlap(window) == window.area), window)
        if window not in self._found:
            strips = self._finder.find(window.cut(self._grey), self._scale)
            self._found[window] = [strip.moved(1, window.x0, window.y0) for strip in strips]
        return self._found[window]

    def _read(self, strips: list[Strip], thorough: bool = False) -> list[TextLine]:
        readings = self._engine.read([strip.line(self._grey) for strip in strips], thorough)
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


def _is_among(box: Box, lines: list[TextLine]) -> bool:
    """Whether one of the lines covers the box: all along, and for most of its height."""
    inner = box.grown(-min(box.height, box.width // 4), -(box.height // 4))
    return any(line.box.overlap(inner) >= 0.95 * inner.area for line in lines)


def _is_legible(line: TextLine) -> bool:
    """Specks and handwriting come out as a few doubtful characters."""
    return any(map(str.isalnum, line.text)) and line.score >= (0.6 if len(line.text) > 3 else 0.75)
