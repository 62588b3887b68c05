"""A quick look at a page's print: where it is, how large, and which way up."""

import math
from collections.abc import Iterator
from functools import cached_property
from statistics import median

import cv2
import numpy as np

from inkroute.text.ocr.engine import Engine, Reading
from inkroute.text.ocr.strips import Strip
from inkroute.values import Box, Grey

_PIXELS = 900_000
_PROBES = 5
_MANY_WORDS = 40
_SAME_UPSIDE_DOWN = set("0689onsuxzil1 .,-_")


class Survey:
    """The blobs of ink that are shaped like words: `level` ones go across the page, `standing` ones down."""

    def __init__(self, grey: Grey) -> None:
        self.frame = Box.of(grey)
        # A till receipt is narrow and its letters are not small, so its length does not count in full.
        short, long = sorted(grey.shape)
        self._scale = min(math.sqrt(_PIXELS / (short * min(long, 2 * short))), 1)
        small = scaled(grey, self._scale)
        self._ink = cv2.adaptiveThreshold(small, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 25, 24)

    @cached_property
    def level(self) -> list[Strip]:
        return [word.scaled(1 / self._scale) for word in _words(self._ink)]

    @cached_property
    def standing(self) -> list[Strip]:
        words = (word.scaled(1 / self._scale) for word in _words(cv2.transpose(self._ink)))
        return [Strip(word.y, word.x, word.length, word.height, math.pi / 2) for word in words]

    def letter_height(self, turns: int) -> float:
        words = self.standing if turns % 2 else self.level
        return median(word.height for word in words) if len(words) > 2 else math.sqrt(self.frame.area) / 100


def scaled(grey: Grey, scale: float) -> Grey:
    """Like `imaging.resized`, but shrinks by halving, which is many times quicker."""
    size = (max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1))
    while scale <= 0.6 and min(grey.shape[:2]) > 1:
        grey, scale = cv2.resize(grey, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), scale * 2
    return cv2.resize(grey, size, interpolation=cv2.INTER_LINEAR)


def _words(ink: Grey) -> Iterator[Strip]:
    joined = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((1, 5), np.uint8))
    for outline in cv2.findContours(joined, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        # A hole has its outline the other way round, and so a negative area here.
        if 5 <= height <= min(48, width / 2.5) and -cv2.contourArea(outline, True) > 0.25 * width * height:
            middle = ink[y + height // 2, x : x + width]
            # Letters cross their middle line often; a rule or the edge of a sheet does not.
            if np.count_nonzero(middle[1:] != middle[:-1]) >= width / height:
                yield Strip(x + width / 2, y + height / 2, width, height)


def upright_turns(grey: Grey, found: Survey, engine: Engine) -> int:
    """The quarter turns for `np.rot90` that stand the text upright, found by reading a few words each way.

    One clear word confirms that a page is upright; it takes two to turn it.
    """
    legible, clear = [0.0] * 4, [1, 0, 0, 0]
    mostly_level = len(found.level) >= _MANY_WORDS or 1.2 * len(found.level) >= len(found.standing)
    for turns in (0, 1) if mostly_level else (1, 0):
        for probe in _probes(found.standing if turns else found.level, found.frame):
            for way, strip in ((turns, probe), (turns + 2, probe.reversed())):
                reading = engine.read([strip.line(grey)])[0]
                legible[way] += len(reading.text) * max(reading.score - 0.6, 0)
                clear[way] += _is_clear(reading)
                if clear[way] >= 2:
                    return way
        if max(legible) > 6:
            break
    legible[0] = 1.25 * legible[0] + 1
    return legible.index(max(legible))


def _probes(words: list[Strip], frame: Box) -> list[Strip]:
    """Long words away from the edges, where a fax header or a filing number may run another way."""

    def worth(word: Strip) -> float:
        inside = 0.1 < word.x / frame.width < 0.9 and 0.1 < word.y / frame.height < 0.9
        return min(word.length, 7 * word.height) * (1 if inside else 0.3)

    best = sorted(words, key=worth, reverse=True)[:_PROBES]
    return [w._replace(length=min(w.length, 7 * w.height)).grown(w.height / 4, w.height / 4) for w in best]


def _is_clear(reading: Reading) -> bool:
    return reading.score > 0.95 and len(set(reading.text.lower()) - _SAME_UPSIDE_DOWN) >= 3
