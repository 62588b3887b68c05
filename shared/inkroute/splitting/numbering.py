"""A page's own printed number, such as "Page 2 of 3". Archives' serial numbers are too long to match."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from inkroute.facts.lexicon import phrases

_PAGE, _OF = phrases("pages.page").pattern, rf"(?:{phrases('pages.page_of').pattern}|/)"
_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NAMED = re.compile(
    rf"{_PAGE}\.? ?(?:no|nr|number|#)?[ .:#-]*(\d{{1,3}}|{'|'.join(_WORDS)})"
    rf"(?: ?{_OF} ?(\d{{1,3}}))?(?![\da-z])"
)
_CHINESE = re.compile(r"第 ?(\d{1,3}) ?[页頁](?:\W{0,3}共 ?(\d{1,3}))?")
_FRACTION = re.compile(rf"\W*(\d{{1,2}}) ?{_OF} ?(\d{{1,2}})\W*")
_DASHED = re.compile(r"(?:^|\s)[-\u2013\u2014~(] ?(\d{1,2}) ?[-\u2013\u2014~)](?:\s|$)")
_BARE = re.compile(r"\W{0,2}(\d{1,2})\W{0,2}")
_LONGEST_MENTION = 45
_EDGE = 0.13


class PageNumber(NamedTuple):
    """`total` is 0 if it is not printed. A number that is not `certain` stands alone near an edge."""

    number: int
    total: int = 0
    certain: bool = True


def page_number(lines: Sequence[tuple[str, float]]) -> PageNumber | None:
    """From folded lines, each with its height on the page, from 0 at the top to 1 at the bottom."""
    found = []
    for text, y in lines:
        edge = min(y, 1 - y)
        if match := _NAMED.search(text) or _CHINESE.search(text):
            # In a long line it is a reference to some page, unless it ends a running head.
            if len(text) <= _LONGEST_MENTION or match[2] or (edge < _EDGE and match.end() == len(text)):
                number = _WORDS.index(match[1]) + 1 if match[1] in _WORDS else int(match[1])
                found.append((0, edge, PageNumber(number, int(match[2] or 0))))
        elif (match := _FRACTION.fullmatch(text)) and (edge < _EDGE or "/" not in text):
            found.append((1, edge, PageNumber(int(match[1]), int(match[2]))))
        elif (match := _DASHED.search(text)) and edge < 0.2 and ("(" not in text or len(text) < 5):
            found.append((2, edge, PageNumber(int(match[1]))))
        elif (match := _BARE.fullmatch(text)) and edge < _EDGE:
            found.append((3, edge, PageNumber(int(match[1]), certain=False)))
    possible = [each for each in found if 1 <= each[2].number <= (each[2].total or each[2].number)]
    return min(possible)[2] if possible else None
