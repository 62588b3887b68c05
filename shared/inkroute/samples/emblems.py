"""Small pictures for the middle of a seal, a picture stamp or a logo."""

import cv2
import numpy as np

from inkroute.samples.ink import Ink, clouds, pick, scaled, trimmed
from inkroute.samples.lettering import BUILT_IN, Fonts

_SIDE = 192
_CENTRE = _SIDE / 2


def emblem(rng: np.random.Generator, size: float, fonts: Fonts = BUILT_IN, outlined: bool = False) -> Ink:
    """A random figure whose longer side is `size` pixels; solid, or as a line drawing."""
    if fonts.symbols and rng.random() < 0.5:
        ink = fonts.symbols.write(pick(rng, fonts.symbols.letters), _SIDE * 0.9)
    else:
        ink = pick(rng, (_rosette, _rosette, _tiles, _crest, _creature, _bands))(rng).astype(np.float32) / 255
    if outlined:
        nib = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (int(rng.integers(4, 8)),) * 2)
        ink = cv2.morphologyEx(np.pad(ink, 6), cv2.MORPH_GRADIENT, nib)
    ink = trimmed(ink)
    scale = size / max(ink.shape)
    return scaled(ink, ink.shape[1] * scale, ink.shape[0] * scale)


def _blank() -> np.ndarray:
    return np.zeros((_SIDE, _SIDE), np.uint8)


def _fill(canvas: np.ndarray, points: np.ndarray, level: int = 255) -> None:
    """Fill a polygon of complex points, where the unit circle spans the canvas."""
    corners = np.column_stack([points.real, points.imag]) * (_CENTRE - 2) + _CENTRE
    cv2.fillPoly(canvas, [np.round(corners * 8).astype(np.int32)], level, cv2.LINE_AA, 3)


def _circle(count: int = 60) -> np.ndarray:
    return np.exp(2j * np.pi * np.arange(count) / count) * -1j


def _rosette(rng: np.random.Generator) -> np.ndarray:
    """Stars, flowers and wheels: layers with one rotational symmetry."""
    canvas, folds = _blank(), int(rng.integers(3, 10))
    for layer, radius in enumerate((1, rng.uniform(0.45, 0.7), rng.uniform(0.15, 0.3))):
        level, style = 255 * (1 - layer % 2), rng.integers(3)
        if style == 0:
            _fill(canvas, radius * _circle(2 * folds) * np.tile([1, rng.uniform(0.35, 0.85)], folds), level)
        elif style == 1:
            wave = np.cos(np.arange(180) * np.pi / 90 * folds) - 1
            _fill(canvas, radius * _circle(180) * (1 + rng.uniform(0.05, 0.3) * wave), level)
        else:
            petal = _circle().real * 0.42 + 1j * _circle().imag * rng.uniform(0.4, 1) / folds
            petal = petal * np.exp(1j * rng.uniform(-0.8, 0.8)) + 0.56
            for spoke in _circle(folds):
                _fill(canvas, radius * petal * spoke, level)
    return canvas


def _tiles(rng: np.random.Generator) -> np.ndarray:
    """A grid of squares, discs and triangles."""
    canvas, count = _blank(), int(rng.integers(2, 4))
    square = _circle(4) * (1 + 1j)
    for row, column in np.ndindex(count, count):
        tile = pick(rng, (square, _circle(), _circle(4), square[:3], square[:3])) * 1j ** rng.integers(4)
        _fill(canvas, (0.92 * tile + 2 * column + 1 + (2 * row + 1) * 1j) / count - 1 - 1j)
    return canvas


def _crest(rng: np.random.Generator) -> np.ndarray:
    """A shield with a symmetric pattern."""
    canvas = _blank()
    half = np.array([-1j * rng.uniform(0.75, 1), 0.8 - 0.85j, 0.8 + 0.1j, 0.68 + 0.45j, 0.4 + 0.78j, 1j])
    shield = np.concatenate([half, -half.conj()[::-1]])
    _fill(canvas, shield)
    field = _blank()
    _fill(field, 0.84 * shield)
    pattern = clouds(rng, canvas.shape, rng.uniform(12, 40))
    canvas[(field > 127) & (pattern + pattern[:, ::-1] > 0)] = 0
    return canvas


def _creature(rng: np.random.Generator) -> np.ndarray:
    """Overlapping rounded limbs with gaps between them, which look like a mascot."""
    canvas = _blank()
    for part in range(rng.integers(6, 14)):
        reach = 0.55 / (1 + 0.3 * part)
        limb = _circle().real + 1j * _circle().imag * rng.uniform(0.3, 1)
        limb = limb * reach * np.exp(1j * rng.uniform(0, np.pi))
        place = complex(*rng.uniform(-0.65, 0.65, 2)) * (1 - reach)
        _fill(canvas, place + limb + 0.06 * limb / abs(limb), 0)
        _fill(canvas, place + limb)
    return canvas


def _bands(rng: np.random.Generator) -> np.ndarray:
    """A disc, diamond or triangle cut by waves."""
    canvas = _blank()
    _fill(canvas, _circle(pick(rng, (3, 4, 6, 60, 60))))
    across, cuts = np.linspace(-1.5, 1.5, 60), int(rng.integers(2, 5))
    wave = across + 1j * rng.uniform(0.05, 0.25) * np.sin(across * rng.uniform(2, 6) + rng.uniform(0, 6))
    slope = np.exp(1j * rng.uniform(-0.9, 0.9))
    for offset in np.linspace(-0.45, 0.45, cuts):
        band = np.concatenate([wave, wave[::-1] + 1j * rng.uniform(0.06, 0.3 / cuts + 0.06)])
        _fill(canvas, (band + 1j * offset) * slope, 0)
    return canvas
