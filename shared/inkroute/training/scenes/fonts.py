"""Fonts that only the detector's scenes use, where they are installed."""

from functools import cache
from pathlib import Path

from inkroute.samples.lettering import Typeface

_SYSTEM = Path("/usr/share/fonts")
# Plants, food, animals, tools, faces and vehicles.
_PICTURES = (
    (0x1F330, 0x1F393),
    (0x1F3A0, 0x1F3C4),
    (0x1F400, 0x1F43C),
    (0x1F4A0, 0x1F4FC),
    (0x1F680, 0x1F6B2),
)


@cache
def hand_lettering() -> tuple[Typeface, ...]:
    return _installed("dkg*.ttf", "Breip.ttf", "Humor-Sans.ttf", "Rufscript*.ttf")


@cache
def brush_scripts() -> tuple[Typeface, ...]:
    return _installed("DancingScript*.otf", "KaushanScript*.otf", "[Ll]obster*.otf", "Z003*.otf")


@cache
def line_drawings() -> tuple[Typeface, ...]:
    """Their letters are pictures in outline."""
    letters = "".join(chr(code) for first, last in _PICTURES for code in range(first, last + 1))
    return tuple(Typeface(typeface.path, letters) for typeface in _installed("Symbola*.ttf"))


def _installed(*patterns: str) -> tuple[Typeface, ...]:
    return tuple(Typeface(path) for pattern in patterns for path in sorted(_SYSTEM.rglob(pattern)))
