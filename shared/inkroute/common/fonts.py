"""Fonts in which users' text can be drawn."""

import io
from functools import lru_cache

from PIL import ImageFont

_SHIPPED = "figo"
"""FiraGO: Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Georgian and Thai."""
_ON_THE_SYSTEM = (
    "NotoSansCJK-Regular.ttc",
    "wqy-microhei.ttc",
    "Arial Unicode.ttf",
    "msyh.ttc",
    "DejaVuSans.ttf",
)
_PROBE_SIZE = 24


def font_for(text: str, size: int) -> ImageFont.FreeTypeFont:
    """The font that lacks the fewest of these letters."""
    font = _font(min(_fonts_to_try(text), key=lambda name: _lacking(name, text)), size)
    assert font
    return font


def can_draw(text: str) -> bool:
    return any(not _lacking(name, text) for name in _fonts_to_try(text))


def _fonts_to_try(text: str) -> list[str]:
    others = _ON_THE_SYSTEM if _lacking(_SHIPPED, text) else ()
    return [_SHIPPED, *(name for name in others if _font(name, _PROBE_SIZE))]


def _lacking(name: str, text: str) -> int:
    return sum(not _has_glyph(name, letter) for letter in set(text) if not letter.isascii())


@lru_cache(maxsize=16_384)
def _has_glyph(name: str, letter: str) -> bool:
    """A font draws the same shape for every letter that it lacks, and U+FFFF is never a letter."""
    font = _font(name, _PROBE_SIZE)
    return font is not None and bytes(font.getmask(letter)) != bytes(font.getmask("\uffff"))


@lru_cache(maxsize=32)
def _font(name: str, size: int) -> ImageFont.FreeTypeFont | None:
    if name == _SHIPPED:
        return ImageFont.truetype(io.BytesIO(_shipped()), size)
    try:
        return ImageFont.truetype(name, size)
    except OSError:
        return None


@lru_cache(maxsize=1)
def _shipped() -> bytes:
    import pymupdf_fonts

    return bytes(pymupdf_fonts.myfont(_SHIPPED))
