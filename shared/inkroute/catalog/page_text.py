"""A page's text as the JSON of its column."""

from dataclasses import replace
from typing import Any

from inkroute.common.strings import storable
from inkroute.names import Zone
from inkroute.values import Barcode, Box, PageText, TextLine

_APART: frozenset[Zone] = frozenset({"seal", "barcode"})
"""The zones whose results are not among the lines."""


def pack(text: PageText) -> dict[str, Any]:
    return {
        "lines": [[storable(line.text), *map(int, line.box), float(line.score)] for line in text.lines],
        "barcodes": [[storable(code.text), code.format, *map(int, code.box)] for code in text.barcodes],
        "zones": sorted(text.zones),
        "turns": int(text.turns),
        "surely_upright": text.surely_upright,
    }


def unpack(packed: dict[str, Any] | None) -> PageText:
    if packed is None:
        return PageText()
    return PageText(
        tuple(TextLine(text, Box(*box), score) for text, *box, score in packed["lines"]),
        tuple(Barcode(text, form, Box(*box)) for text, form, *box in packed["barcodes"]),
        frozenset(packed["zones"]),
        packed["turns"],
        surely_upright=packed.get("surely_upright", False),
    )


def merged(earlier: PageText, later: PageText) -> PageText:
    """Two readings as one. The whole text is read in the background, so it may arrive beside a zone."""
    fuller = earlier if earlier.covers("whole") and not later.covers("whole") else later
    barcodes = later.barcodes if later.covers("barcode") else earlier.barcodes
    return replace(fuller, barcodes=barcodes, zones=fuller.zones | (earlier.zones | later.zones) & _APART)
