"""The fonts for generated training samples: matplotlib's, and common free ones where installed."""

from functools import cache
from pathlib import Path

import matplotlib

from inkroute.samples.lettering import Fonts, Typeface

_SYSTEM = Path("/usr/share/fonts")
_LATIN_FILES = (
    "Liberation*.ttf", "Nimbus*.otf", "URW*.otf", "C059*.otf", "P052*.otf", "Z003*.otf", "Cabin-*.otf",
    "EBGaramond12-[RI]*.otf", "LeagueSpartan-*.otf", "Comfortaa*.ttf", "Oxygen*.ttf", "[Ll]obster*.otf",
)  # fmt: skip
# Plants, food, animals, tools, faces and vehicles.
_PICTURES = (
    (0x1F330, 0x1F393),
    (0x1F3A0, 0x1F3C4),
    (0x1F400, 0x1F43C),
    (0x1F4A0, 0x1F4FC),
    (0x1F680, 0x1F6B2),
)


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


_CYRILLIC = _span(0x430, 0x44F)
_ARABIC = _span(0x627, 0x63A) + _span(0x641, 0x64A)
_HAN = _span(0x4E00, 0x5BFF)
_SYMBOLS = _span(0x2600, 0x2604) + _span(0x260E, 0x262F) + _span(0x2638, 0x2667) + _span(0x2690, 0x269C)
_SYMBOLS += _span(0x2706, 0x2709) + _span(0x2720, 0x2727) + _span(0x2729, 0x274B) + _span(0x1F600, 0x1F623)
_SYMBOLS += "\U0001f42d\U0001f42e\U0001f431\U0001f435" * 4


@cache
def training_fonts() -> Fonts:
    """Mostly Latin, with Cyrillic, Arabic and, if a font for it is installed, Chinese."""
    bundled = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    dejavu = [path for path in sorted(bundled.glob("DejaVu*.ttf")) if "Display" not in path.name]
    latin = [*dejavu, *sorted(bundled.glob("STIXGeneral*.ttf")), *_installed(*_LATIN_FILES)]
    sans = bundled / "DejaVuSans.ttf"
    others = [Typeface(path, _CYRILLIC) for path in (*dejavu[::2], *_installed("LiberationSerif*.ttf") * 3)]
    others += [Typeface(path, _ARABIC) for path in (sans, bundled / "DejaVuSans-Bold.ttf")] * 3
    others += [Typeface(path, _HAN) for path in _installed("wqy-microhei.ttc", "NotoSansCJK-Regular.ttc")] * 6
    return Fonts((Typeface(), *map(Typeface, latin), *others), Typeface(sans, _SYMBOLS))


@cache
def hand_lettering() -> list[Typeface]:
    return list(map(Typeface, _installed("dkg*.ttf", "Breip.ttf", "Humor-Sans.ttf", "Rufscript*.ttf")))


@cache
def brush_scripts() -> tuple[Typeface, ...]:
    return tuple(
        map(Typeface, _installed("DancingScript*.otf", "KaushanScript*.otf", "[Ll]obster*.otf", "Z003*.otf"))
    )


@cache
def line_drawings() -> list[Typeface]:
    """Their letters are pictures in outline."""
    letters = "".join(_span(*each) for each in _PICTURES)
    return [Typeface(path, letters) for path in _installed("Symbola*.ttf")]


def _installed(*patterns: str) -> list[Path]:
    found = {path.name: path for pattern in patterns for path in sorted(_SYSTEM.rglob(pattern))}
    return list(found.values())
