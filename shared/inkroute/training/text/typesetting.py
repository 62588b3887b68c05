"""Generated lines, set letter by letter in every installed font."""

import unicodedata
from functools import cache, cached_property
from pathlib import Path

import cv2
import numpy as np
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from PIL import Image, ImageDraw, ImageFont

from inkroute.samples.ink import pick
from inkroute.text.ocr.alphabet import UNKNOWN
from inkroute.training.text.wear import Line
from inkroute.values import Grey

_EM, _ROWS, _BASELINE = 30, 64, 42
# Their letters are pictures, or small capitals where the text has none.
_MISLEADING = (
    "symbol", "ding", "d050000", "marlett", "glyphicons", "math", "initials", "sc", "caps", "cmex", "cmsy",
    "cmmi", "cmr10", "cmb10", "cmss10", "cmtt10", "stixsiz", "stixnon", "display", "lastresort", "_k", "_i",
    "ocrbx", "ocrbinv", "ocrboutl", "ocrbe", "hairline", "thin", "keyboard", "cmunu", "sample",
)  # fmt: skip
# The families that most mail is set in, or their look-alikes.
_USUAL = (
    "liberation", "nimbus", "carlito", "caladea", "courier", "dejavusans", "opensans", "tahoma", "heros",
    "freesans", "freemono", "roboto",
)  # fmt: skip
# Chinese, kana, Hangul, Hebrew, Arabic, Thai, Devanagari and Georgian.
_OTHER_SCRIPTS = (
    *[(0x4E00, 0x9FA0)] * 4, (0x3041, 0x30F6), (0xAC00, 0xD7A3), (0x5D0, 0x5EA), *[(0xFE8F, 0xFEF4)] * 2,
    (0xE01, 0xE2E), (0x915, 0x939), (0x10D0, 0x10F0),
)  # fmt: skip


class Font:
    def __init__(self, path: Path) -> None:
        self.letters = frozenset(map(chr, FT2Font(str(path)).get_charmap()))
        self._path = path
        self._glyphs: dict[str, tuple[Grey, int, float]] = {}

    @cached_property
    def _face(self) -> ImageFont.FreeTypeFont:
        return ImageFont.truetype(self._path, 2 * _EM, layout_engine=ImageFont.Layout.BASIC)

    def glyph(self, letter: str) -> tuple[Grey, int, float]:
        """Its darkness, how far right of the pen that starts, and how far the pen moves on."""
        if letter not in self._glyphs:
            left, _, right, _ = (int(edge) // 2 for edge in self._face.getbbox(letter, anchor="ls"))
            picture = Image.new("L", (2 * (right - left + 1), 2 * _ROWS))
            ImageDraw.Draw(picture).text((-2 * left, 2 * _BASELINE), letter, 255, self._face, "ls")
            self._glyphs[letter] = np.asarray(picture.reduce(2)), left, self._face.getlength(letter) / 2
        return self._glyphs[letter]


@cache
def fonts() -> list[Font]:
    """The installed fonts and matplotlib's, with the usual and the upright ones several times over."""
    styles = {Path(entry.fname): entry.style for entry in font_manager.FontManager().ttflist}
    found = []
    for path, style in sorted(styles.items()):
        is_usual = any(word in path.name.lower() for word in _USUAL)
        if not any(word in path.name.lower() for word in _MISLEADING):
            found += [Font(path)] * (4 if is_usual else 1) * (4 if style == "normal" else 1)
    return found


def typeset(text: str, rng: np.random.Generator) -> Line | None:
    """None if no font at hand has its letters."""
    text = unicodedata.normalize("NFC", text)
    font = _font_for(text, rng)
    return _set(text, text, font, rng) if font else None


def foreign_line(rng: np.random.Generator) -> Line | None:
    """Letters of a script that the reader lacks, which it must tell from those that it knows."""
    first, last = pick(rng, _OTHER_SCRIPTS)
    text = "".join(map(chr, rng.integers(first, last + 1, rng.integers(2, 12))))
    font = _font_for(text, rng, _fonts_with(chr(first)))
    return _set(text, UNKNOWN * len(text), font, rng) if font else None


@cache
def _fonts_with(letter: str) -> list[Font]:
    return [font for font in fonts() if letter in font.letters] or fonts()


def _font_for(text: str, rng: np.random.Generator, among: list[Font] | None = None) -> Font | None:
    tried = (pick(rng, among or _fonts_with(max(text))) for _ in range(12))
    return next((font for font in tried if font.letters.issuperset(text)), None)


def _set(text: str, label: str, font: Font, rng: np.random.Generator) -> Line | None:
    tracking = pick(rng, (0, 0, 0, rng.uniform(-1.2, 1), rng.uniform(0, 4)))
    spacing = pick(rng, (1, 1, rng.uniform(0.8, 2))) + tracking / 4
    is_typed = rng.random() < 0.12
    ink, pen = np.zeros((_ROWS, 3 * _EM * (len(text) + 1)), np.uint8), float(_EM)
    for letter in text:
        glyph, left, advance = font.glyph(letter)
        if is_typed:  # each key strikes with a force and at a height of its own
            glyph = cv2.convertScaleAbs(np.roll(glyph, rng.integers(2), 0), alpha=rng.uniform(0.6, 1.2))
        place = ink[:, max(round(pen) + left, 0) :][:, : glyph.shape[1]]
        np.maximum(place, glyph[:, : place.shape[1]], out=place)
        pen += advance * (spacing if letter == " " else 1) + tracking
    x, y, width, height = cv2.boundingRect(ink)
    if not width:
        return None
    # The line finder leaves about this much around the ink.
    top, bottom = min(y, _BASELINE - 20), max(y + height, _BASELINE + 2)
    high = round((bottom - top) * rng.uniform(1.1, 1.7))
    _add_neighbours(ink, top, bottom, rng)
    size = (width + high * 5 // 6, high * 4 // 3)
    return Line(~cv2.getRectSubPix(ink, size, (x + width / 2, (top + bottom) / 2)), label)


def _add_neighbours(ink: Grey, top: int, bottom: int, rng: np.random.Generator) -> None:
    """The edges of the lines above and below, and an underline."""
    if rng.random() < 0.3:
        own = np.roll(ink, rng.integers(-25, 25), 1)
        leading = max(bottom - top + int(rng.integers(1, 9)), _EM)
        ink[leading:] |= own[:-leading]
        ink[:-leading] |= own[leading:]
    if rng.random() < 0.12:
        row = _BASELINE + rng.integers(0, 8)
        ink[row : row + rng.integers(1, 4), :: pick(rng, (1, 1, 1, 3))] = 255
