"""Finding and reading the lines of a flat page."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import cv2

from inkroute.common.imaging import to_grey
from inkroute.pages.document import OWN_FONT
from inkroute.text import layer
from inkroute.text.ocr.alphabet import UNKNOWN
from inkroute.text.ocr.engine import LEGIBLE, Engine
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
    page: Page, marked: MarkedPage, finder: LineFinder, engine: Engine, unsign: Callable[[Grey], None]
) -> PageText:
    """In reading order, the lines that the file draws as text, and by OCR whatever print they leave.

    `unsign` paints over the handwriting in the crop of a signature.
    """
    survey = Survey(grey := to_grey(page.pixels))
    is_level = any(line.fonts == OWN_FONT and line.box.width > line.box.height for line in page.layer)
    turns = 0 if is_level else upright_turns(grey, survey, engine)
    marked = replace(marked, text=replace(marked.text, turns=turns))
    # From here on the page stands upright.
    signed = cv2.rotate(grey, _ROTATIONS[turns]) if turns else grey
    signatures = [upright(marked, mark.box) for mark in marked.marks if mark.kind == "signature"]
    grey = signed.copy() if signatures else signed
    for box in signatures:  # they cross the names that are typed under them
        unsign(box.cut(grey, margin=4))

    drawn = [replace(line, box=upright(marked, line.box)) for line in page.layer]
    exact = [TextLine(line.text, line.box) for line in drawn if line.fonts == OWN_FONT]
    claimed = layer.plausible_lines([line for line in drawn if line.fonts != OWN_FONT])
    typed = layer.typed_lines(grey, claimed, engine)
    rest = layer.without(grey, exact + typed) if exact or typed else grey
    scale = finding_scale(survey.letter_height(turns), grey.size)
    strips = finder.find(rest, scale) if rest.min() < _PALEST_INK else []
    read = (layer.in_own_script(line, claimed) for line in _read(strips, grey, signed, signatures, engine))
    lines = exact + [
        replace(line, text=closed_up(line.text)) for line in (*typed, *filter(_is_legible, read))
    ]

    height, width = grey.shape
    ordered = (lines[i] for i in reading_order([line.box for line in lines]))
    shown = tuple(replace(line, box=turned(line.box, width, height, -turns)) for line in ordered)
    return replace(marked.text, lines=shown)


def _read(
    strips: list[Strip], grey: Grey, signed: Grey, signatures: list[Box], engine: Engine
) -> Iterator[TextLine]:
    """`signed` is the page before its `signatures` were taken off."""

    def other_view(strip: Strip) -> Grey | None:
        """A line on end may run the other way, and a signature may have taken letters with it."""
        if abs(strip.angle) > math.pi / 4:
            return strip.reversed().line(grey)
        return strip.line(signed) if any(strip.box.overlap(box) for box in signatures) else None

    readings = engine.read([strip.line(grey) for strip in strips], thorough=True)
    doubtful = [strip for strip, reading in zip(strips, readings, strict=True) if reading.score < _SURE]
    views = {strip: view for strip in doubtful if (view := other_view(strip)) is not None}
    others = dict(zip(views, engine.read(list(views.values())), strict=True))
    for strip, reading in zip(strips, readings, strict=True):
        text, score = max(reading, others.get(strip, reading), key=lambda each: each.score)
        yield TextLine(text, strip.box.clipped(Box.of(grey)), round(score, 3))


def _is_legible(line: TextLine) -> bool:
    """Specks and handwriting come out as a few doubtful characters."""
    if UNKNOWN in line.text:
        return True
    return any(map(str.isalnum, line.text)) and line.score >= (LEGIBLE if len(line.text) > 3 else 0.75)


def closed_up(text: str) -> str:
    """With a comb field, which has a box for each character, in one piece: `K V 4 8 2 1` or `K|V|4|8|2|1`."""

    def joined(run: re.Match[str]) -> str:
        boxes = re.split("[ |]+", run[0])
        whole = "".join(boxes)
        is_number = sum(map(str.isdigit, whole)) >= _LEAST_DIGITS and whole not in _A_SCALE
        return whole if is_number and len(whole) <= (1 + _MOST_PAIRS) * len(boxes) else run[0]

    return _SPREAD.sub(joined, text)
