"""Typefaces, invented words, and text as ink."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkroute.samples.ink import Ink, pick, scaled, trimmed

LATIN = "aaabccddeeeefghhiiiklllmnnnooopprrrssstttuuvwyz"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


@dataclass(frozen=True)
class Typeface:
    """A font file and the letters to write in it. No path is Pillow's own font, the same everywhere."""

    path: Path | None = None
    letters: str = LATIN

    def font(self, size: float) -> ImageFont.FreeTypeFont:
        return _load(self.path, max(round(size), 4))

    def words(self, rng: np.random.Generator, count: int) -> str:
        """Meaningless words in this typeface's script."""
        letters = np.array(list(self.letters))
        return " ".join("".join(rng.choice(letters, length)) for length in rng.integers(3, 10, count))

    def write(self, text: str, size: float, weight: float = 0, spacing: float = 0) -> Ink:
        """One line, on the font's full height. `weight` and `spacing` are shares of `size`."""
        font, stroke, gap = self.font(size), weight * size, spacing * size
        pieces = list(text) if spacing else [text]
        starts = np.cumsum([size / 4 + stroke] + [font.getlength(piece) + gap + stroke for piece in pieces])
        sheet = Image.new("L", (round(starts[-1] + size / 4), round(size * 1.6)))
        pen = ImageDraw.Draw(sheet)
        for start, piece in zip(starts, pieces, strict=False):
            pen.text((start, size * 1.15), piece, 255, font, "ls", stroke_width=stroke)
        return np.asarray(sheet, np.float32) / np.float32(255)

    def fit(self, text: str, width: float, height: float, weight: float = 0, spacing: float = 0) -> Ink:
        """One trimmed line of letters `height` tall, condensed and then shrunk to stay within `width`."""
        ink = trimmed(self.write(text, height * 1.35, weight, spacing))
        squeeze = min(width / ink.shape[1], 1)
        return scaled(ink, ink.shape[1] * squeeze, ink.shape[0] * min(squeeze / 0.7, 1))


@dataclass(frozen=True)
class Fonts:
    """The typefaces that a design may use. The letters of `symbols` are small pictures."""

    text: tuple[Typeface, ...] = (Typeface(),)
    symbols: Typeface | None = None


BUILT_IN = Fonts()


def random_date(rng: np.random.Generator) -> str:
    return f"{rng.integers(1, 29):02} {pick(rng, _MONTHS)} {rng.integers(1985, 2035)}"


def random_digits(rng: np.random.Generator, count: int) -> str:
    return "".join(map(str, rng.integers(0, 10, count)))


@lru_cache(maxsize=256)
def _load(path: Path | None, size: int) -> ImageFont.FreeTypeFont:
    font = ImageFont.truetype(path, size) if path else ImageFont.load_default(size)
    assert isinstance(font, ImageFont.FreeTypeFont)
    return font
