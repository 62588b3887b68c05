"""What is taken from a PDF's own text. The print is the truth: text may be hidden, or a font garbage."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from inkroute.text.folding import words
from inkroute.text.ocr.alphabet import UNKNOWN
from inkroute.text.ocr.engine import Engine, Reading
from inkroute.text.ocr.strips import Strip
from inkroute.values import Box, Grey, LayerLine, TextLine

_CHECKS_A_FONT = 2
_TELLING_LETTERS = 20
_CLOSE, _CLOSE_IN_CHINESE = 0.7, 0.25
"""A garbage font agrees in almost nothing. Of traditional characters, the reader lacks about half."""
_LEGIBLE, _SURE = 0.8, 0.95
_LEAST_CONTRAST = 24
_LOOKALIKES = str.maketrans("01l", "oii")


def plausible_lines(layer: Sequence[LayerLine]) -> list[LayerLine]:
    """Without the lines that are garbage on their face: glyphs with no characters, or mixed scripts."""

    def is_plausible(text: str) -> bool:
        if not text.strip() or any(c == UNKNOWN or unicodedata.category(c) in ("Cc", "Co") for c in text):
            return False
        return text.isascii() or all(len(_scripts(word) - {"CJK"}) < 2 for word in words(text))

    return [line for line in layer if is_plausible(line.text)]


def typed_lines(grey: Grey, layer: Sequence[LayerLine], engine: Engine) -> list[TextLine]:
    """The lines that an upright page visibly draws, in fonts whose letters are what they claim to be.

    Every line must lie on ink that could be its letters. A few in each font are also read.
    """
    lines = [line for line in _apart([line for line in layer if line.fonts]) if _lies_on_print(grey, line)]
    checks: Counter[int] = Counter()
    picked = []
    for line in sorted(lines, key=lambda line: (len(line.fonts), abs(len(line.text) - _TELLING_LETTERS))):
        if any(checks[font] < _CHECKS_A_FONT for font in line.fonts):
            checks.update(line.fonts)
            picked.append(line)
    readings = engine.read([typed_strip(line.box).line(grey) for line in picked])
    failed = [line for line, read in zip(picked, readings, strict=True) if not _agrees(line.text, read)]
    garbage = {font for line in failed for font in line.fonts}
    return [TextLine(line.text, line.box) for line in lines if garbage.isdisjoint(line.fonts)]


def typed_strip(box: Box) -> Strip:
    """A typed line, with the margin that the line finder would leave."""
    return Strip.of(box).grown(0.2 * box.height, 0.1 * box.height)


def in_own_script(line: TextLine, layer: Sequence[LayerLine]) -> TextLine:
    """A line that OCR read, or the layer's words for it if they are in a script that OCR does not know."""
    for claimed in layer if line.score < _LEGIBLE else ():
        is_there = not claimed.text.isascii() and claimed.box.iou(line.box) > 0.4
        if is_there and _is_beyond(claimed.text, Reading(line.text, line.score)):
            return replace(line, text=claimed.text, score=_SURE)
    return line


def without(grey: Grey, lines: Sequence[TextLine]) -> Grey:
    """The page with these lines painted over in the colour of their paper."""
    rest = grey.copy()
    for line in lines:
        patch = line.box.cut(rest, margin=line.box.height // 8)
        patch[:] = patch[::4, ::4].max()
    return rest


def _letters(text: str) -> str:
    return "".join(words(text)).translate(_LOOKALIKES)


def _apart(layer: Sequence[LayerLine]) -> list[LayerLine]:
    """Without lines that lie on one another: at most one of them can be what is printed there."""
    boxes = np.array([line.box for line in layer]).reshape(-1, 4)
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)

    def is_alone(line: LayerLine) -> bool:
        box = line.box
        common = (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])).clip(0).prod(axis=1)
        return bool(np.count_nonzero(common > 0.5 * np.minimum(areas, box.area)) <= 1)

    return list(filter(is_alone, layer))


def _lies_on_print(grey: Grey, line: LayerLine) -> bool:
    """Whether there is ink all along the line, in about as many strokes as its letters have."""
    patch = line.box.cut(grey)
    height, width = patch.shape
    if height < 5 or width < 2:
        return False
    middle = patch[height // 4 : height - height // 4]
    darkest, lightest, *_ = cv2.minMaxLoc(middle)
    if lightest - darkest < _LEAST_CONTRAST:
        return False
    ink = middle < (darkest + 2 * lightest) / 3
    inked = np.concatenate([[0], np.flatnonzero(ink.any(axis=0)), [width]])
    strokes = (ink[:, 1:] > ink[:, :-1]).sum(axis=1).max()
    letters = max(sum(map(str.isalnum, line.text)), 1)
    return bool((inked[1:] - inked[:-1]).max() <= 2 * height and 0.5 <= strokes / letters <= 5)


def _agrees(claimed: str, reading: Reading) -> bool:
    similarity = Levenshtein.normalized_similarity(_letters(claimed), _letters(reading.text))
    close = _CLOSE_IN_CHINESE if _scripts(claimed) == {"CJK"} else _CLOSE
    return similarity >= close or _is_beyond(claimed, reading)


def _is_beyond(claimed: str, reading: Reading) -> bool:
    """Whether the claim is in a script that the engine did not read, and the engine itself is unsure."""
    unread = _scripts(claimed) - {"LATIN", *_scripts(reading.text)}
    return bool(unread) and reading.score < _LEGIBLE


def _scripts(text: str) -> set[str]:
    return {_script(letter) for letter in text if letter.isalpha()}


@lru_cache(maxsize=4096)
def _script(letter: str) -> str:
    name = unicodedata.name(unicodedata.normalize("NFKD", letter)[0], "?").split()[0]
    if letter in "\u00b5\u03a9\u03bc" or name == "MODIFIER":
        return "LATIN"  # units and accents that stand among Latin letters
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA", "IDEOGRAPHIC")) else name
