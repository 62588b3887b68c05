"""A sheet whose two sides come in one picture, one of them upside down, as some duplex feeders give it."""

from dataclasses import dataclass

import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.text.ocr.engine import Engine
from inkroute.text.survey import Survey, upright_turns
from inkroute.values import Box, Pixels

_LENGTHS = (2.45, 3.4)
"""In widths: of two sheets end to end, from letter to legal paper."""
_LEAST_WORDS = 3


@dataclass(frozen=True)
class Reversed:
    """The half of a picture that runs against the other."""

    half: Box

    def righted(self, pixels: Pixels) -> Pixels:
        pixels = pixels.copy()
        self.half.cut(pixels)[:] = np.rot90(self.half.cut(pixels), 2)
        return pixels

    def moved(self, box: Box) -> Box:
        """From the picture to the righted one, or back."""
        if 2 * self.half.overlap(box) <= box.area:
            return box
        across, down = self.half.x0 + self.half.x1, self.half.y0 + self.half.y1
        return Box(across - box.x1, down - box.y1, across - box.x0, down - box.y0).clipped(self.half)


def reversed_side(pixels: Pixels, engine: Engine) -> Reversed | None:
    """A page of any other shape costs nothing."""
    height, width = pixels.shape[:2]
    if not _LENGTHS[0] <= max(height, width) / min(height, width) <= _LENGTHS[1]:
        return None
    if height > width:
        halves = Box(0, 0, width, height // 2), Box(0, height // 2, width, height)
    else:
        halves = Box(0, 0, width // 2, height), Box(width // 2, 0, width, height)
    turns = []
    for half in halves:
        survey = Survey(grey := np.ascontiguousarray(to_grey(half.cut(pixels))))
        if len(survey.level) < _LEAST_WORDS and len(survey.standing) < _LEAST_WORDS:
            return None
        turns.append(upright_turns(grey, survey, engine))
    if abs(turns[0] - turns[1]) != 2:
        return None
    return Reversed(halves[0] if turns[0] == 2 else halves[1])
