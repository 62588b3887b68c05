"""Envelopes and routing slips: sheets that come with mail, and are none themselves."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from inkroute.facts.layout import Line, Sheet, has_amount, has_postcode, is_closing, is_prose
from inkroute.facts.lexicon import mended, phrases
from inkroute.facts.values import Fact
from inkroute.values import Box

_POSTAGE, _ROUTING_SLIP = phrases("markings.postage"), phrases("markings.routing_slip")
_MARKINGS = [phrases(f"markings.{key}") for key in ("personal", "confidential", "returned")]
_CONTENT = phrases("pages.total"), phrases("pages.title"), phrases("payment.bill")
_MOST_LINES = 24
_WIDE, _LONG = 1.3, 1.8
"""Width to height: C4, C5 and C6 are 1.4; DL is 2, and the American No. 10 is 2.3."""


def read_wrapping(sheet: Sheet) -> Iterator[Fact]:
    if kind := _wrapping(sheet):
        yield Fact("wrapping", kind, "mention", Box(0, 0, sheet.page.width, sheet.page.height))


def is_wrapping(sheet: Sheet) -> bool:
    return _wrapping(sheet) is not None


@lru_cache(maxsize=64)
def _wrapping(sheet: Sheet) -> Literal["envelope", "routing slip"] | None:
    lines = sheet.lines
    if not lines or sheet.salutation or any(is_closing(line.folded) for line in lines):
        return None
    prose = [line for line in lines if is_prose(line.text) and not _is_postal(line)]
    if len(prose) <= 1 and any(_is_slip_title(line) for line in lines[:6]):
        return "routing slip"
    if len(lines) > _MOST_LINES or len(prose) > 1:
        return None
    postal = [line for line in lines if _is_postal(line)]
    # An envelope has addresses, postage and markings. A stamp or a slogan adds a few words more.
    addresses = {
        line for block in sheet.blocks if any(has_postcode(n.folded) for n in block) for line in block
    }
    rest = [n for n in lines if n not in addresses and n not in postal and re.search(r"[^\W\d_]{4}", n.text)]
    if any(words.opens(line.folded) for words in _CONTENT for line in rest):
        return None
    franked = any(_POSTAGE.within(line.folded) for line in postal)
    if any(has_amount(line.text) for line in lines if line.box.y0 > 0.35 * sheet.height):
        return None
    shape = sheet.width / sheet.height
    signs = 2 * franked + bool(addresses) + bool(postal) + (shape > _WIDE) + (shape > _LONG)
    allowed = {0: -1, 1: 0 if addresses else -1, 2: 3, 3: 5}.get(signs, 8)
    return "envelope" if len(rest) + 2 * len(prose) <= allowed else None


def _is_postal(line: Line) -> bool:
    text = mended(line.folded, _POSTAGE)
    return any(words.within(text) for words in (_POSTAGE, *_MARKINGS))


def _is_slip_title(line: Line) -> bool:
    found = _ROUTING_SLIP.within(line.folded)
    return found is not None and len(found[0]) > len(line.folded) / 2
