"""Handwriting for the scenes: dates, notes, and legible names, which are signatures only by their place."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkroute.samples.ink import Ink, add, clouds, pick, scaled, stacked, trimmed
from inkroute.samples.lettering import random_date, random_digits
from inkroute.samples.signatures import pen_points, penned
from inkroute.training.scenes.cutouts import Cutout, from_ink
from inkroute.training.typefaces import hand_lettering

# The points that the pen passes, as two digits each: x to the right, then y upwards.
_FIGURES = {
    "0": "37 05 11 33 37 16", "1": "27 14 11", "2": "06 27 35 01 12 41", "3": "06 27 36 14 33 21 02",
    "4": "17 04 34 37 21", "5": "37 17 05 34 21 02", "6": "37 04 11 33 13", "7": "07 37 24 11",
    "8": "37 06 32 11 03 37", "9": "36 17 05 25 37 21", "/": "49 24 00", "-": "04 24", ".": "11 21",
}  # fmt: skip


def written_name(rng: np.random.Generator, words: Sequence[Ink]) -> Cutout:
    first = int(rng.integers(len(words)))
    parts = list(words[first : first + pick(rng, (1, 2, 2, 2))])
    if len(parts) > 1 and rng.random() < 0.4:  # an initial
        parts[0] = parts[0][:, : round(parts[0].shape[0] * 0.75) + 1]
    ink = stacked(parts, rng.uniform(0, 14), across=True)
    ink = scaled(ink, ink.shape[1] * 2, ink.shape[0] * rng.uniform(2, 3.4))
    return from_ink(ink, min(48 * np.sqrt(ink.shape[1] / ink.shape[0]), 140), lean=5, by_hand=True)


def date(rng: np.random.Generator, words: Sequence[Ink]) -> Cutout:
    numbers = [random_digits(rng, int(rng.integers(1, 3))) for _ in range(3)]
    month = [pick(rng, words)] if words and rng.random() < 0.2 else []
    text = pick(rng, ("/", "/", "/", "-", ".", "")).join(numbers[len(month) :])
    slant, pitch, strokes = rng.uniform(0, 0.6), rng.uniform(3.2, 5.5), []
    for place, figure in enumerate(text):
        points = pen_points(_FIGURES[figure])
        across, up = (points + rng.normal(0, 0.3, points.shape)).T
        up = (up - 4) * (rng.uniform(0.8, 1.5) if figure == "/" else 1)
        strokes.append((across + place * pitch + up * (slant + 1j * rng.uniform(0.85, 1.4))) / 4)
    ink = stacked([*month, penned(strokes, rng, nib=rng.uniform(0.45, 1.2))], 10, across=True)
    return from_ink(ink, max(ink.shape) * rng.uniform(0.28, 0.6), lean=6, by_hand=True)


def line(rng: np.random.Generator, words: Sequence[Ink]) -> Cutout:
    """A few words, as a title or a place is filled in beside a signature."""
    ink = _row(rng, words, int(rng.integers(1, 4)))
    return from_ink(ink, min(max(ink.shape) * rng.uniform(0.28, 0.5), 170), lean=3, by_hand=True)


def note(rng: np.random.Generator, words: Sequence[Ink]) -> Cutout:
    """A word or some lines, aslant, and sometimes ringed or underlined."""
    count, rows = pick(rng, ((1, 1), (1, 1), (2, 1), (3, 1), (4, 1), (1, 2), (2, 2), (3, 3), (4, 2)))
    ink = stacked([_row(rng, words, count) for _ in range(rows)], rng.uniform(-4, 8))
    size = max(ink.shape) * rng.uniform(0.28, 0.8 if count < 3 else 0.55)
    if count < 3 and rng.random() < 0.35:
        ink, size = _stressed(ink, rng), size * 1.2
    return from_ink(ink, min(size, 230), lean=14, by_hand=True)


def _row(rng: np.random.Generator, words: Sequence[Ink], count: int) -> Ink:
    return stacked([pick(rng, words) for _ in range(count)], rng.uniform(8, 22), across=True)


def _stressed(ink: Ink, rng: np.random.Generator) -> Ink:
    height, width = ink.shape
    canvas = np.zeros((round(height * 1.9) + 20, round(width * 1.4) + 20), np.uint8)
    centre = canvas.shape[1] // 2, canvas.shape[0] // 2
    axes = round(width * rng.uniform(0.55, 0.68)) + 6, round(height * rng.uniform(0.55, 0.85)) + 6
    start = rng.uniform(0, 360)
    arc = (start, start + rng.uniform(300, 370)) if rng.random() < 0.65 else (40, 140)
    cv2.ellipse(canvas, centre, axes, rng.normal(0, 4), *arc, 255, int(rng.integers(1, 4)), cv2.LINE_AA)
    stressed = canvas.astype(np.float32) / np.float32(255)
    add(stressed, ink, *centre)
    return trimmed(stressed)


def written_number(rng: np.random.Generator) -> Cutout:
    """A date, a sum or a reference in a font of hand lettering, made uneven. Needs such a font."""
    day, month, year = rng.integers(1, 29), rng.integers(1, 13), rng.integers(1975, 2035)
    text = pick(
        rng,
        (
            pick(rng, "//-.").join(map(str, (month, day, pick(rng, (year, year % 100))))),
            random_date(rng).title(),
            random_digits(rng, int(rng.integers(2, 7))),
            f"{pick(rng, ('$', '#', ''))}{rng.integers(1, 900)}{pick(rng, '.,-')}{random_digits(rng, 2)}",
        ),
    )
    ink = np.pad(pick(rng, hand_lettering()).write(text, 56, spacing=rng.uniform(-0.1, 0.08)), 10)
    rows, columns = np.indices(ink.shape, np.float32)
    across, down = (rng.uniform(1, 4) * clouds(rng, ink.shape, 26) for _ in range(2))
    ink = trimmed(cv2.remap(ink, columns + across, rows + down, cv2.INTER_LINEAR))
    return from_ink(ink, min(max(ink.shape) * rng.uniform(0.28, 0.7), 150), lean=8, by_hand=True)
