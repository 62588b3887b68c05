"""Generated block capitals and digits. Envelopes are full of them, and running text has almost none."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.samples.signatures import pen_points
from inkroute.values import Grey

# A point is two digits, x then y, on a grid of 0 to 9 with y downwards. Commas separate strokes,
# `~` rounds a stroke's corners, and `|` separates alternative forms of the character.
_FORMS = {
    "a": "09 40 89,26 66|~09 03 20 50 73 79,05 75",
    "b": "00 09,~00 60 63 14,~14 75 78 09",
    "c": "~71 40 02 07 39 78",
    "d": "10 19,~00 61 85 68 09",
    "e": "60 00 09 69,04 54|~60 10 02 08 19 69,04 54",
    "f": "70 00 09,04 54",
    "g": "~71 40 02 07 39 78 75,45 85|~61 30 03 07 39 67,35 75 79",
    "h": "00 09,70 79,05 75",
    "i": "00 09|20 29,00 40,09 49",
    "j": "~50 57 39 07|00 60,~50 57 39 07",
    "k": "00 09,60 05 79",
    "l": "00 09 69",
    "m": "09 10 56 80 99|09 00 44 80 89",
    "n": "09 00 79 70",
    "o": "~40 01 08 49 88 81 30",
    "p": "00 09,~00 60 74 05",
    "q": "~40 01 08 49 88 81 30,46 99",
    "r": "00 09,~00 60 63 05,15 79",
    "s": "~61 30 01 04 65 68 39 08",
    "t": "00 80,40 49",
    "u": "~00 07 39 77 70|~00 07 39 76 70,70 79",
    "v": "00 49 80",
    "w": "00 29 53 79 90",
    "x": "00 79,70 09",
    "y": "00 45 80,45 49|00 45,80 29",
    "z": "00 70 09 79|00 70 09 79,25 65",
    "0": "~30 01 08 39 68 61 20",
    "1": "00 09|04 40 49|12 30 39,09 69",
    "2": "~02 20 60 64 09,09 79",
    "3": "~01 40 62 24,~24 65 68 39 08",
    "4": "30 06 76,53 59|00 05 65,60 69|59 50 06 76",
    "5": "60 10 04,~04 53 67 39 08",
    "6": "~50 12 07 39 68 54 06",
    "7": "00 60 29|00 60 29,25 75",
    "8": "~61 30 01 13 66 59 19 06 62",
    "9": "~61 20 02 15 62,61 59|~61 20 02 15 62,~61 67 39 08",
}
_UNIT = 5.0
"""Pixels for one step of the grid."""


def write_capitals(text: str, rng: np.random.Generator) -> Grey:
    """`text`, of small letters, digits and spaces, as one unsteady hand would print it."""
    stretch, gap, slant = rng.uniform(0.55, 1.3), rng.uniform(0.8, 4), rng.uniform(-0.1, 0.3)
    tremor, initial = rng.uniform(0.2, 0.6), rng.choice([1, 1, 1.3])
    strokes, left = [], 0.0
    for position, character in enumerate(text):
        if character == " ":
            left += rng.uniform(3, 8)
            continue
        size = rng.normal(1, 0.08, 2) * (stretch, 1) * (initial if position == 0 else 1)
        lean, drop = slant + rng.normal(0, 0.08), rng.normal(0, 0.4)
        glyph = [(points - (0, 9)) * size for points in _glyph(character, tremor, rng)]
        strokes += [points @ [[1, 0], [-lean, 1]] + (left, drop) for points in glyph]
        left += max(points[:, 0].max() for points in glyph) + gap * rng.uniform(0.7, 1.3)
    paper = np.full((round(20 * _UNIT), round((left + 12) * _UNIT)), 255, np.uint8)
    lines = [((points + np.array([5, 16])) * _UNIT).astype(np.int32) for points in strokes]
    cv2.polylines(paper, lines, False, 0, int(rng.integers(2, 6)), cv2.LINE_AA)
    return paper


def _glyph(character: str, tremor: float, rng: np.random.Generator) -> list[NDArray[np.float64]]:
    strokes = []
    for stroke in str(rng.choice(_FORMS[character].split("|"))).split(","):
        points = pen_points(stroke.lstrip("~"))
        points += rng.normal(0, tremor, points.shape)
        strokes.append(_rounded(_rounded(points)) if stroke.startswith("~") else points)
    return strokes


def _rounded(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Chaikin's corner cutting, with the ends kept."""
    cuts = np.stack([0.75 * points[:-1] + 0.25 * points[1:], 0.25 * points[:-1] + 0.75 * points[1:]], axis=1)
    return np.vstack([points[:1], cuts.reshape(-1, 2), points[-1:]])
