"""A page's text as the JSON of its column."""

from typing import Any

from inkroute.common.strings import storable
from inkroute.values import Barcode, Box, PageText, TextLine


def pack(text: PageText) -> dict[str, Any]:
    return {
        "lines": [[storable(line.text), *map(int, line.box), float(line.score)] for line in text.lines],
        "barcodes": [[storable(code.text), code.format, *map(int, code.box)] for code in text.barcodes],
        "turns": int(text.turns),
    }


def unpack(packed: dict[str, Any] | None, is_read: bool) -> PageText:
    if packed is None:
        return PageText()
    return PageText(
        tuple(TextLine(text, Box(*box), score) for text, *box, score in packed["lines"]),
        tuple(Barcode(text, form, Box(*box)) for text, form, *box in packed["barcodes"]),
        is_read,
        packed["turns"],
    )
