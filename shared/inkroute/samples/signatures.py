"""Generated signatures. A writer has a fixed style, and each signature varies a little from it."""

from dataclasses import dataclass
from string import ascii_uppercase

import cv2
import numpy as np

from inkroute.samples.ink import Ink, clouds, new_seed, pick, scaled, trimmed
from inkroute.samples.lettering import Typeface

# The points that the pen passes, as two digits each: x to the right, then y upwards.
# The baseline is at y = 3, and small letters reach y = 5.
_LETTERS = {
    "a": "35 15 03 13 35 33 43", "b": "14 28 19 03 23 35 24 44", "c": "25 15 04 13 33",
    "d": "35 15 03 13 35 49 33 43", "e": "03 24 25 15 13 33", "f": "14 28 19 04 00 21 13 34",
    "g": "35 15 03 13 35 31 10 11 44", "h": "14 28 19 03 25 35 33 43", "i": "03 15 13 23",
    "j": "03 25 21 00 01 34", "k": "14 28 19 03 25 35 14 33 43", "l": "03 26 29 18 13 33",
    "m": "04 15 13 25 35 33 45 55 53 63", "n": "04 15 13 25 35 33 43", "o": "25 04 13 34 25 15 45",
    "p": "03 15 00 14 35 33 13 43", "q": "35 15 03 13 35 20 32 44", "r": "03 15 25 35 23 43",
    "s": "03 25 34 23 13 43", "t": "03 15 28 13 33", "u": "15 03 13 35 33 43", "v": "05 15 13 35 45",
    "w": "15 03 13 25 33 43 55 65", "x": "05 33 24 35 03 43", "y": "15 03 13 35 31 10 11 44",
    "z": "05 35 13 32 10 01 44",
    "A": "02 25 49 53 35 15 65", "B": "28 13 29 58 26 55 43 13", "C": "47 49 17 04 23 54",
    "D": "28 13 03 33 66 49 08", "E": "48 39 18 36 04 23 54", "F": "69 29 08 49 23 03 26 56",
    "G": "48 39 06 14 46 31 10 12 54", "H": "19 03 15 56 69 43 63", "I": "16 39 48 23 03 34",
    "J": "15 39 48 31 10 02 55", "K": "29 03 15 59 26 43 63", "L": "17 38 49 38 23 03 14 42 63",
    "M": "03 29 34 59 68 53 73", "N": "03 29 33 44 69", "O": "49 17 03 33 57 39 27 66",
    "P": "28 02 16 39 68 46 15", "Q": "49 17 03 33 57 39 34 62", "R": "28 03 17 39 58 26 43 63",
    "S": "58 49 27 45 33 03 14 55", "T": "08 39 79 49 35 13 04", "U": "08 19 04 23 59 43 63",
    "V": "08 19 23 46 69", "W": "09 13 37 43 66 79", "X": "09 43 26 59 03 54",
    "Y": "19 16 36 59 31 10 12 55", "Z": "18 59 03 33 62",
}  # fmt: skip
_FLOURISHES = (
    (),
    (),
    (1.1 + 1j, 0.95 - 0.7j, 0.5 - 1.2j, 0.05 - 1.7j),
    (1.05 + 2j, 0.8 + 3j, 0.4 + 2.4j, 0.9 + 1.6j),
    (1.08 + 0.4j, 1.25 + 1.4j),
    (1.05 - 0.5j, 0.6 - 1.5j, 0.2 - 0.9j, 0.6 - 0.8j, 1.15 - 1.1j),
    (1.05 + 2j, 0.5 + 3.8j, -0.1 + 1j, 0.3 - 1.6j, 1.1 - 0.4j),
)
_UNIT = 44  # pixels to the height of a small letter, at twice the final size


@dataclass(frozen=True)
class Writer:
    """`habits` seeds the slant, the letter shapes and the flourish. `name` is in the letters a to z."""

    name: str
    habits: int

    def sign(self, rng: np.random.Generator, variation: float = 1.0) -> Ink:
        """A fresh signature, about as a scan at 200 dpi shows it. `variation` scales the unsteadiness."""
        strokes = self._strokes()
        slant, rise = rng.normal(0, 0.05 * variation), rng.normal(0, 0.03 * variation)
        width, height = np.exp(rng.normal(0, 0.05 * variation, 2))
        phases, paths = rng.uniform(0, 2 * np.pi, 2), []
        for points in strokes:
            points = points + _jitter(rng, len(points), 0.045 * variation) + _jitter(rng, 1, 0.08 * variation)
            drift = np.sin(points.real / 2 + phases[0]) + 1j * np.sin(points.real / 3 + phases[1])
            points = points + 0.09 * variation * drift
            points = width * (points.real + slant * points.imag) + 1j * height * points.imag
            paths.append(points * np.exp(1j * rise))
        return penned(paths, rng)

    def _strokes(self) -> list[np.ndarray]:
        """The writer's ideal signature: complex points for each stroke, in heights of a small letter."""
        rng = np.random.default_rng(self.habits)
        slant, stride, capital = rng.uniform(-0.1, 0.6), rng.uniform(0.26, 0.42), rng.uniform(0.85, 1.3)
        haste, quirk = rng.uniform(0, 0.2), rng.uniform(0.07, 0.16)
        strokes, x = [], 0.0
        for word in self.name.split():
            letters = []
            for place, letter in enumerate(c for c in word if c in _LETTERS):
                across, up = pen_points(_LETTERS[letter]).T
                size = capital if letter.isupper() else rng.uniform(0.85, 1.1) / (1 + haste * place)
                wide = stride * (1.25 * capital if letter.isupper() else 1)
                points = x + across * wide + 0.5j * (up - 3) * size
                letters.append(points + _jitter(rng, len(points), quirk * size))
                x += (across.max() + 0.4) * wide
            lifted = len(letters) > 1 and rng.random() < 0.5
            strokes += [
                np.concatenate(part) for part in ([letters[:1], letters[1:]] if lifted else [letters]) if part
            ]
            x += rng.uniform(0.2, 0.9)
        flourish = np.array(pick(rng, _FLOURISHES), complex)
        flourish = flourish.real * x + 1j * flourish.imag + _jitter(rng, len(flourish), 0.3)
        strokes[-1] = np.concatenate([strokes[-1], flourish])
        rise = np.exp(1j * rng.uniform(-0.03, 0.16))
        return [(points + slant * points.imag) * rise for points in strokes]


def design_writer(rng: np.random.Generator, name: str | None = None) -> Writer:
    """A new writer, who signs `name` or an invented one."""
    if name is None:
        first, last = Typeface().words(rng, 2).title().split()
        name = pick(
            rng, (f"{first} {last}", f"{first[0]} {last}", f"{first[0]}{last}", last, first[0] + last[:3])
        )
    return Writer(name, new_seed(rng))


def scrawl(rng: np.random.Generator) -> Ink:
    """A signature with no letters left in it: big loops, a quick zigzag and a long tail."""
    across, up = pen_points(_LETTERS[pick(rng, ascii_uppercase)]).T
    head = across * rng.uniform(0.3, 0.7) + 1j * (up - 3) * rng.uniform(0.4, 0.8)
    count = int(rng.integers(3, 14))
    heights = np.where(rng.random(count) < 0.2, rng.normal(1, 2.2, count), np.arange(count) % 2 * 0.9)
    zigzag = head.real.max() * rng.uniform(0.3, 1) + rng.normal(0.36, 0.3, count).cumsum() + 1j * heights
    end = max(zigzag.real.max(), 2)
    flourish = np.array(pick(rng, _FLOURISHES), complex)
    tail = [end + rng.uniform(1, 7) + 1j * rng.uniform(-0.5, 3)][: rng.integers(2)]
    points = np.concatenate([head, zigzag, flourish.real * end + 1j * flourish.imag, tail])
    points += _jitter(rng, len(points), 0.25)
    points = (points + rng.uniform(0.1, 1.1) * points.imag) * np.exp(1j * rng.uniform(-0.05, 0.3))
    strokes = np.split(points, [len(head)]) if rng.random() < 0.4 else [points]
    return penned(strokes, rng, nib=rng.uniform(0.55, 1))


def pen_points(digits: str) -> np.ndarray:
    """(n, 2) from two digits a point, such as "09 40 89"."""
    return np.array([list(map(int, point)) for point in digits.split()], float)


def _jitter(rng: np.random.Generator, count: int, spread: float) -> np.ndarray:
    return rng.normal(0, spread, count) + 1j * rng.normal(0, spread, count)


def _spline(points: np.ndarray) -> np.ndarray:
    """A Catmull-Rom curve through complex points."""
    padded = np.concatenate([points[:1], points, points[-1:]])
    basis = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
    weights = np.vander(np.arange(10) / 10, 4, increasing=True) @ basis
    return (np.lib.stride_tricks.sliding_window_view(padded, 4) @ weights.T).ravel()


def penned(strokes: list[np.ndarray], rng: np.random.Generator, nib: float = 1) -> Ink:
    """Draw a spline through each stroke's points, x + iy in x-heights. `nib` scales the line's width."""
    paths = [_spline(points) for points in strokes]
    every = np.concatenate(paths)
    corner = complex(every.real.min() - 0.3, every.imag.max() + 0.3)
    canvas = np.zeros(
        (int((np.ptp(every.imag) + 0.6) * _UNIT), int((np.ptp(every.real) + 0.6) * _UNIT)), np.uint8
    )
    nib *= rng.uniform(4.2, 6)
    for path in paths:
        pixels = (path - corner).conj() * _UNIT
        points = np.round(np.column_stack([pixels.real, pixels.imag])).astype(int).tolist()
        widths = np.round(nib * (1 + 0.25 * np.sin(np.angle(np.diff(pixels))))).astype(int).tolist()
        for start, end, width in zip(points, points[1:], widths, strict=False):
            cv2.line(canvas, start, end, 255, width)
    ink = scaled(canvas.astype(np.float32) / np.float32(255), canvas.shape[1] / 2, canvas.shape[0] / 2)
    return trimmed(ink * np.clip(0.92 + 0.07 * clouds(rng, ink.shape, 14), 0, 1))
