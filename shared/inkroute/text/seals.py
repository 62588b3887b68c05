"""Reading the words of a seal, straight or around its rim."""

import math
import re

import cv2
import numpy as np

from inkroute.common.imaging import ink_mask, resized, to_grey
from inkroute.text.ocr.engine import Engine, Reading
from inkroute.text.ocr.line_finder import LineFinder
from inkroute.text.ocr.strips import Strip
from inkroute.text.order import rows
from inkroute.text.rims import find_rim, middle, unrolled
from inkroute.values import Box, Grey, Pixels

_SIDE = 320
_MARGIN = 16
_PARTINGS = 8
_LEVEL = 0.15
"""Radians. The finder knows lines that slope no more."""
_LEAST_SCORE = 0.7
_ORNAMENTS = re.compile(r"^[^\w(]+|[^\w).!]+$")


def read_seal(crop: Pixels, finder: LineFinder, engine: Engine) -> str:
    """The words around the rim, then those in the middle, a line each. The seal may be turned any way."""
    grey = _stamp_ink(crop)
    grey = resized(grey, math.sqrt(_SIDE**2 / grey.size))
    paper = int(np.percentile(grey, 80))
    grey = cv2.copyMakeBorder(grey, *[_MARGIN] * 4, cv2.BORDER_CONSTANT, value=paper)
    around: list[str] = []
    if rim := find_rim(ink_mask(grey)):
        around, depth = _read_rings(unrolled(grey, rim), finder, engine)
        grey = middle(grey, rim, depth, paper) if around else grey
    return "\n".join(around + _read_straight(grey, finder, engine))


def _stamp_ink(crop: Pixels) -> Grey:
    """In grey, at full contrast. Where the stamp's ink has a colour, black print under it is left out."""
    grey = to_grey(crop)
    if crop.ndim == 3:
        colour = cv2.subtract(crop.max(axis=2), crop.min(axis=2))
        colour = cv2.subtract(colour, int(np.median(colour)))
        ink = ink_mask(grey)
        if ink.any() and np.mean(colour[ink] > 30) > 0.4:
            paper = np.percentile(grey, 80)
            share = cv2.GaussianBlur(colour, (0, 0), 1).clip(0, 30) / 30
            grey = (paper - (paper - crop.min(axis=2)) * share).clip(0, 255).astype(np.uint8)
    return cv2.normalize(grey, None, 0, 255, cv2.NORM_MINMAX) if ink_mask(grey).any() else grey


def _read_rings(band: Grey, finder: LineFinder, engine: Engine) -> tuple[list[str], float]:
    """The lines in a seal's unrolled band, and the depth to which they reach."""
    height = len(band)
    lines: list[str] = []
    depth, read = 0.2 * height, list[Strip]()
    for strip in sorted(finder.find(band, 1), key=lambda strip: -strip.length):
        is_line = abs(strip.angle) < 0.2 and strip.length > 3 * strip.height and strip.y < 0.65 * height
        if is_line and all(abs(strip.y - ring.y) > 0.7 * ring.height for ring in read):
            read.append(strip)
            ring = Strip(band.shape[1] / 2, strip.y, band.shape[1], strip.height).cut(band)
            if found := _legible(_read_ring(ring, engine)):
                lines += [line for line in found if line not in lines]
                depth = max(depth, strip.y + 0.4 * strip.height)
    return lines, depth


def _read_ring(ring: Grey, engine: Engine) -> list[Reading]:
    """A ring has an arc whose letters face outwards, and often a lower one whose letters face inwards."""
    height, width = ring.shape
    cuts = _gaps(ring)
    # Start at the widest gap, where a single line that goes all the way round has its ends.
    twice = np.tile(np.roll(ring, -cuts[0], axis=1), 2)
    cuts = sorted((cut - cuts[0]) % width for cut in cuts)
    ends = [*cuts, *(cut + width for cut in cuts)]

    def arc(first: int, count: int) -> Strip:
        return Strip.of(Box(ends[first], 0, ends[first + count], height))

    pieces = [arc(first, 1) for first in range(len(cuts))]
    outwards = engine.read([piece.line(twice) for piece in pieces])
    inwards = engine.read([piece.reversed().line(twice) for piece in pieces])
    gains = [_legibility([b]) - _legibility([a]) for a, b in zip(outwards, inwards, strict=True)] * 2
    runs = [(first, count) for first in range(len(cuts)) for count in range(len(cuts) + 1)]
    runs.sort(key=lambda run: -sum(gains[run[0] : sum(run)]))

    def parted(first: int, count: int) -> list[Grey]:
        upper = [arc((first + count) % len(cuts), len(cuts) - count)] if count < len(cuts) else []
        lower = [arc(first, count).reversed()] if count else []
        return [strip.line(twice) for strip in upper + lower]

    # A letter or two may read either way up, so the likeliest partings are tried whole.
    best = max((parted(*run) for run in runs[:_PARTINGS]), key=lambda arcs: _legibility(engine.read(arcs)))
    return engine.read(best, thorough=True)


def _gaps(ring: Grey) -> list[int]:
    """The columns with least ink, at which a ring may be cut between words; the widest gap first."""
    height, width = ring.shape
    letters = ring[height // 4 : height - height // 4].astype(np.float32)
    ink = np.abs(letters - np.median(letters)).mean(axis=0)
    around = np.tile(ink, 3)[None]
    narrow, wide = (
        cv2.GaussianBlur(around, (0, 1), share * height)[0, width:-width] for share in (0.12, 0.5)
    )
    cuts: list[int] = []
    for column in np.argsort(narrow + 0.3 * wide)[: width // 4].tolist():
        if all(height < (column - cut) % width < width - height for cut in cuts):
            cuts.append(column)
    return cuts


def _read_straight(grey: Grey, finder: LineFinder, engine: Engine) -> list[str]:
    if abs(angle := _slope(grey)) > _LEVEL:
        grey = _levelled(grey, angle)
    # One word that fills the stamp is too large for the finder.
    return _read_at(grey, 1, finder, engine) or _read_at(grey, 0.35, finder, engine)


def _slope(grey: Grey) -> float:
    """The direction along which the ink lines up best."""
    rows, columns = np.nonzero(ink_mask(grey)[::2, ::2])
    angles = np.radians(np.arange(-90, 90, 2))
    across = np.outer(np.cos(angles), rows) - np.outer(np.sin(angles), columns) + sum(grey.shape)
    sharpness = [
        np.square(np.diff(np.bincount(each, minlength=2))).sum() for each in (across / 2).astype(int)
    ]
    return float(angles[np.argmax(sharpness)]) if len(rows) else 0.0


def _levelled(grey: Grey, angle: float) -> Grey:
    side = math.hypot(*grey.shape)
    return Strip(grey.shape[1] / 2, grey.shape[0] / 2, side, side, angle).cut(grey)


def _read_at(grey: Grey, scale: float, finder: LineFinder, engine: Engine) -> list[str]:
    strips = finder.find(grey, scale)
    if not strips:
        return []
    angle = max(strips, key=lambda strip: strip.length - strip.height).angle
    if abs(angle) > _LEVEL:
        grey = _levelled(grey, angle)
        strips = finder.find(grey, scale)
    strips = [strip for strip in strips if abs(strip.angle) < 0.5]
    strips = [strips[i] for row in rows([strip.box for strip in strips], range(len(strips))) for i in row]
    upright = engine.read([strip.line(grey) for strip in strips])
    if any(reading.score < 0.97 for reading in upright):
        upside_down = [strip.reversed() for strip in reversed(strips)]
        other = engine.read([strip.line(grey) for strip in upside_down])
        strips = upside_down if _legibility(other) > _legibility(upright) else strips
        return _legible(engine.read([strip.line(grey) for strip in strips], thorough=True))
    return _legible(upright)


def _legibility(readings: list[Reading]) -> float:
    return sum(sum(map(str.isalnum, text)) * max(score - 0.5, 0) ** 2 for text, score in readings)


def _legible(readings: list[Reading]) -> list[str]:
    """Without doubtful lines, and without the stars and dots that stand between a seal's lines."""
    texts = (_ORNAMENTS.sub("", text) for text, score in readings if score >= _LEAST_SCORE)
    return [text for text in texts if sum(map(str.isalnum, text)) >= 2]
