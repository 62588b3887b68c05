"""What copiers, fax lines, scanners and a loose box do to a line of print."""

from typing import NamedTuple

import cv2
import numpy as np

from inkroute.samples.ink import pick
from inkroute.text.ocr.quick import HEIGHT
from inkroute.text.ocr.strips import Strip
from inkroute.training.augmentation import jpeg, patch
from inkroute.values import Grey

_NOISE = np.random.default_rng(0).normal(128, 32, (256, 8192)).clip(0, 255).astype(np.uint8)
_BLOTCHES = cv2.normalize(cv2.GaussianBlur(_NOISE, (0, 0), 1.5), None, 0, 255, cv2.NORM_MINMAX)


class Line(NamedTuple):
    """`picture` holds a line's strip and what `with_surroundings` adds to it."""

    picture: Grey
    text: str

    @property
    def strip(self) -> Strip:
        rows, columns = self.picture.shape
        return Strip(columns / 2, rows / 2, max(columns - 0.375 * rows, 2), 0.75 * rows)


def with_surroundings(strip: Strip) -> Strip:
    return strip.grown(strip.height / 4, strip.height / 6)


def worn(line: Line, share: float, rng: np.random.Generator) -> Grey:
    """The line cut out in a slightly different box, and in `share` of cases worn."""
    grey, (x, y, length, height, _) = line.picture, line.strip
    if rng.random() < share and grey.shape[1] < _NOISE.shape[1]:
        grey = _scanned(_printed(grey, rng), height, rng)
    shift, rise, longer, higher, tilt = rng.uniform(-1, 1, 5)
    strip = Strip(
        x + 0.05 * shift * height,
        y + 0.07 * rise * height,
        max(length + (0.05 + 0.15 * longer) * height, 2),
        height * (1.03 + 0.13 * higher),
        tilt * min(0.12 * height / length, 0.04),
    )
    return strip.cut(grey, max(HEIGHT / strip.height, 1))


def _printed(grey: Grey, rng: np.random.Generator) -> Grey:
    """Ink that spreads, breaks up or comes in dots, and the rules of a form."""
    grey, kind = cv2.normalize(grey, None, 0, 255, cv2.NORM_MINMAX), rng.random()
    rows, columns = grey.shape
    if kind < 0.35:
        soft = cv2.GaussianBlur(grey, (0, 0), rng.uniform(0.012, 0.026) * rows)
        soft = _with_noise(cv2.normalize(soft, None, 30, 225, cv2.NORM_MINMAX), _BLOTCHES, 0.7, rng)
        grey = cv2.threshold(soft, rng.uniform(110, 180), 255, cv2.THRESH_BINARY)[1]
    elif kind < 0.43:
        pitch = max(round(rows * rng.uniform(0.05, 0.08)), 2)
        grey[::pitch] |= 192
        grey[:, :: pick(rng, (pitch, columns))] |= 192
    elif kind < 0.5:  # dead dots of a thermal printer
        grey[:, rng.integers(columns, size=columns // 12)] = 255
    if rng.random() < 0.06:
        grey[:, pick(rng, (rows // 5, max(columns - rows // 5, 0))) :][:, : rng.integers(1, 4)] = 0
    if rng.random() < 0.1:
        specks = patch(_BLOTCHES, grey.shape, rng) < rng.uniform(45, 85)
        grey[specks] = rng.integers(0, 140)
    return ~grey if rng.random() < 0.02 else grey


def _scanned(grey: Grey, height: float, rng: np.random.Generator) -> Grey:
    rows, columns = grey.shape
    kind = rng.random()
    if kind < 0.45:
        down = across = min(np.exp(rng.uniform(np.log(10), np.log(24))) / height, 1)
    elif kind < 0.57:  # a fax has half as many rows as columns
        down, across = (down := min(rng.uniform(13, 22) / height, 1)), min(2 * down, 1)
    else:
        down = across = 1
    small = max(round(columns * across), 2), max(round(rows * down), 2)
    grey = cv2.resize(grey, small, interpolation=pick(rng, (cv2.INTER_AREA,) * 3 + (cv2.INTER_LINEAR,)))
    if down != across:
        grey = cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[1]
    elif rng.random() < 0.25:
        grey = cv2.GaussianBlur(grey, (0, 0), rng.uniform(0.01, 0.028) * len(grey))
    if rng.random() < 0.4:
        black, contrast, gamma = rng.uniform(0, 90), rng.uniform(90, 160), np.exp(rng.normal(0, 0.4))
        tones = black + contrast * np.linspace(0, 1, 256) ** gamma
        grey = _with_noise(cv2.LUT(grey, tones.astype(np.uint8)), _NOISE, 0.25, rng)
    if rng.random() < 0.15:
        grey = jpeg(grey, 25, 85, rng)
    return cv2.resize(grey, (columns, rows), interpolation=cv2.INTER_CUBIC)


def _with_noise(grey: Grey, noise: Grey, most: float, rng: np.random.Generator) -> Grey:
    strength = rng.uniform(0, most)
    return cv2.addWeighted(grey, 1, patch(noise, grey.shape, rng), strength, -128 * strength)
