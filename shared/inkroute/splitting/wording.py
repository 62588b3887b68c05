"""What the words of a page say about its place in a document.

The phrases are those of ordinary mail, from the lexicon. None belongs to one sender or one form.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from inkroute.facts.layout import Sheet, has_postcode, is_closing, is_salutation, is_street
from inkroute.facts.lexicon import mended, phrases
from inkroute.facts.names import parse_name
from inkroute.splitting.numbering import PageNumber, page_number

_LEAST_SCORE = 0.7
_HEAD, _TOP, _FOOT = 0.2, 0.46, 0.85
_SHORT = 45
_PROSE_WORDS = 8

_TITLE, _BILL, _ANNEX = phrases("pages.title"), phrases("payment.bill"), phrases("pages.annex")
_TERMS, _ENCLOSED, _MONTH = phrases("pages.terms"), phrases("pages.enclosed"), phrases("pages.month")
_TO, _SHIP_TO, _ISSUER, _ATTENTION = (
    phrases(f"addressee.{key}") for key in ("to", "ship_to", "issuer", "attention")
)
_NUMBER_LABEL, _COPY_TO = phrases("pages.number"), phrases("addressee.copy_to")
_KEYWORDS = _MONTH, _TITLE, _ANNEX, *map(phrases, ("layout.closing", "layout.salutation", "pages.signing"))
"""In these, OCR's slips are mended."""

_Test = Callable[[str], object]
_SIGNS: dict[str, _Test] = {
    "salutation": is_salutation,
    "to_or_from": lambda text: any(label.labels(text) for label in (_TO, _SHIP_TO, _ISSUER, _ATTENTION)),
    "person": phrases("addressee.title").opens,
    "subject": phrases("addressee.subject").labels,
    "date_label": lambda text: phrases("addressee.date").within(text.partition(":")[0][-6:]),
    "postcode": has_postcode,
    "street": is_street,
    "contact": lambda text: "@" in text or phrases("addressee.contact").within(text),
    "organisation": lambda text: len(text) <= _SHORT and parse_name(text).form,
    "title": lambda text: len(text) <= _SHORT and (_TITLE.within(text) or _BILL.within(text)),
    "reference": lambda text: re.search(r"\d{3}", text) and ("#" in text or _NUMBER_LABEL.within(text)),
    "annex": lambda text: len(text) <= _SHORT and (_ANNEX.opens(text) or _TERMS.within(text)),
    "continued": lambda text: len(text) <= _SHORT and phrases("pages.continued").within(text),
    "closing": is_closing,
    "copies": lambda text: _COPY_TO.labels(text) or _ENCLOSED.labels(text),
    "total": phrases("pages.total").within,
    "settled": phrases("pages.settled").within,
    "signing": lambda text: "/s/" in text or phrases("pages.signing").within(text),
}
_AT_THE_END = ("continued", "closing", "copies", "total", "settled", "signing", "contact")
_ITEM = re.compile(r"\W?(?:(\d{1,2})[.)] ?[^\d\s]|\(?([b-h])\) )")
_NUMBER = re.compile(r"\d[\d./-]{2,}\d")
_TIME = re.compile(r"(?<![\d:])[0-2]?\d:[0-5]\d(?!\d)")
_WORD = re.compile(r"[^\W\d_]{4,}")


class _Line(NamedTuple):
    """`y` and `height` are shares of the page's height."""

    text: str
    folded: str
    y: float
    height: float
    is_prose: bool


@dataclass(frozen=True)
class Wording:
    """`signs` are named measures, which are 0 where a page shows nothing of the kind.

    The sets hold what is compared between pages. `head` is the topmost lines, and `top` is the upper half.
    Neither has running text. `announced` are the words around any mention of an enclosure.
    """

    signs: dict[str, float]
    number: PageNumber | None
    head_words: frozenset[str]
    top_words: frozenset[str]
    foot_words: frozenset[str]
    words: frozenset[str]
    title_words: frozenset[str]
    announced: frozenset[str]
    head_numbers: frozenset[str]
    numbers: frozenset[str]
    references: frozenset[str]
    dates: tuple[str, ...]
    times: frozenset[str]
    items: tuple[int, ...]
    is_terms: bool


def read_wording(sheet: Sheet) -> Wording:
    lines = _lines(sheet)
    first = lines[0].y if lines else 0
    upper = [line for line in lines if line.y < max(_TOP, first + 0.3)]
    top, end = ([n for n in part if not n.is_prose] for part in (upper, lines[len(upper) :]))
    head = [line for line in top if line.y < max(_HEAD, first + 0.08)]
    foot = [line for line in lines[len(upper) :] if line.y > min(_FOOT, lines[-1].y - 0.06)]
    signs = {name: _count(name, top) for name in _SIGNS}
    signs |= {f"end_{name}": _count(name, end) for name in _AT_THE_END}
    signs |= {f"head_{name}": _count(name, head) for name in ("title", "organisation", "contact", "postcode")}
    signs |= _opening(upper, head) | _ending(lines)
    dates = tuple(_squeezed(date) for n in top if len(n.text) < 70 for date in _date().findall(n.folded))
    alone = any(len(_date().sub("", line.folded)) < min(4, len(line.folded)) for line in top)
    mentions = [place for place, line in enumerate(lines) if _ENCLOSED.within(line.folded)]
    titles = (
        words.within(line.folded) for line in top for words in (_TITLE, _BILL) if len(line.text) <= _SHORT
    )
    items = [_ITEM.match(line.folded) for line in lines]
    return Wording(
        signs | {"date": float(bool(dates)), "date_alone": float(alone), "enclosure": float(bool(mentions))},
        page_number([(line.folded, line.y) for line in lines if line.y < _TOP or line.y > 0.75]),
        _words(head),
        _words(top),
        _words(foot),
        _words(lines),
        frozenset(word for title in titles if title for word in _WORD.findall(title[0])),
        _words(line for place in mentions for line in lines[max(place - 1, 0) : place + 4]),
        _numbers(head),
        _numbers(top + foot),
        _references(lines),
        dates,
        frozenset(time for line in lines for time in _TIME.findall(line.folded)),
        tuple(int(item[1]) for item in items if item and item[1]),
        any(len(line.text) < 70 and _TERMS.within(line.folded) and not line.is_prose for line in lines[:4]),
    )


@cache
def _date() -> re.Pattern[str]:
    month = _MONTH.pattern
    return re.compile(
        rf"{month}\.? ?\d{{1,2}}(?:st|nd|rd|th)?[,. ]+\d{{4}}"
        rf"|\b\d{{1,2}}(?:th)?[. -]*(?:de )?{month}[,. -]*(?:de )?\d{{2,4}}"
        r"|(?<![\d.])\d{1,2}[./-]\d{1,2}[./-](?:\d{4}|\d{2})|\b\d{4}[./-]\d{2}[./-]\d{2}"
    )


def _lines(sheet: Sheet) -> list[_Line]:
    found = []
    for text, folded, box, score in sheet.lines:
        # Print that runs up the margin is a file number or a stamp.
        if score >= _LEAST_SCORE and box.height < max(2 * box.width, 0.02 * sheet.height):
            words = text.split()
            prose = len(words) >= _PROSE_WORDS and sum(word[0].islower() for word in words) > 0.4 * len(words)
            y, height = (box.y0 + box.y1) / 2 / sheet.height, box.height / sheet.height
            found.append(_Line(text, folded if prose else mended(folded, *_KEYWORDS), y, height, prose))
    return sorted(found, key=lambda line: line.y)


def _count(name: str, lines: list[_Line]) -> float:
    return math.log1p(min(sum(bool(_SIGNS[name](line.folded)) for line in lines), 3))


def _opening(top: list[_Line], head: list[_Line]) -> dict[str, float]:
    """How the page begins: with a heading and short lines, or in the middle of its text."""
    first = next((place for place, line in enumerate(top) if line.is_prose), len(top))
    greeted = any(is_salutation(line.folded) for line in top[: first + 1])
    prose = top[first] if first < len(top) and not greeted else None
    item = next(filter(None, (_ITEM.match(line.folded) for line in top[: first + 1][:6])), None)
    letters = "".join(line.text for line in top)
    usual = sorted(line.height for line in top)[len(top) // 2] if top else 1
    tallest = max((line.height / max(usual, 1e-3) for line in head if len(line.text) > 3), default=1)
    return {
        "top_lines": math.log1p(sum(not line.is_prose for line in top)),
        "head_lines": math.log1p(len(head)),
        "lines_before_prose": math.log1p(first),
        "prose_at_once": float(prose is not None and prose.y < _HEAD + 0.03 and first <= 5),
        "begins_in_lower_case": float(prose is not None and prose.text[0].islower() and first <= 6),
        "begins_with_later_item": float(item is not None and item[1] != "1"),
        "digits": sum(map(str.isdigit, letters)) / max(len(letters), 1),
        "tallest_head_line": math.log(max(tallest, 0.1)),
    }


def _ending(lines: list[_Line]) -> dict[str, float]:
    last = next((line for line in reversed(lines[-3:]) if line.is_prose and line.y > 0.7), None)
    unfinished = last is not None and last in lines[-2:] and last.text.strip()[-1] not in ".!?:)"
    return {"prose_at_the_end": float(last is not None), "ends_in_mid_sentence": float(unfinished)}


def _words(lines: Iterable[_Line]) -> frozenset[str]:
    return frozenset(word for line in lines for word in _WORD.findall(line.folded))


def _numbers(lines: list[_Line]) -> frozenset[str]:
    """Such as dates and account numbers, but not years."""
    found = {_squeezed(number) for line in lines for number in _NUMBER.findall(line.folded)}
    return frozenset(number for number in found if not re.fullmatch(r"(19|20)\d\d|\d{,3}", number))


def _references(lines: list[_Line]) -> frozenset[str]:
    """The long numbers that strangers would not share, as they do a date and our postcode."""
    texts = (_date().sub(" ", line.folded) for line in lines if not has_postcode(line.folded))
    found = (number for text in texts for number in _NUMBER.findall(text) if "." not in number[-3:])
    return frozenset(number for number in map(_squeezed, found) if len(number) > 4)


def _squeezed(text: str) -> str:
    return re.sub(r"\W", "", text)
