"""Markings: words written or stamped on mail to say that it is personal, or that the post sent it back."""

import re
from collections.abc import Iterator

from inkroute.facts.addressee import find_address
from inkroute.facts.envelopes import is_wrapping
from inkroute.facts.layout import Line, Sheet, has_amount, is_prose
from inkroute.facts.lexicon import mended, phrases
from inkroute.facts.recipients import read_recipients, split_line
from inkroute.facts.values import Fact
from inkroute.text.folding import fold, words
from inkroute.text.order import same_row

_PERSONAL, _CONFIDENTIAL = phrases("markings.personal"), phrases("markings.confidential")
_RETURNED, _CONDITION = phrases("markings.returned"), phrases("markings.condition")
_BESIDE, _TITLE = phrases("markings.beside"), phrases("addressee.title")
_SUBJECT = phrases("addressee.subject")
_SPACED = re.compile(r"\b(?:\w ){5,}\w\b")
_LINES_ABOVE_THE_ADDRESS = 3.5
_LINES_TO_THE_SUBJECT = 2
"""Some letters put their subject under the salutation."""
_LONGEST_NOTICE = 90


def read_markings(sheet: Sheet) -> Iterator[Fact]:
    """`personal` and `returned`, each with its line as it is written."""
    whole = is_wrapping(sheet)
    head = sheet.lines if whole else _head(sheet)
    units = {
        fact.box for fact in read_recipients(sheet) if fact.kind == "unit" and is_marking(fold(fact.value))
    }
    for line in head:
        box = sheet.shown(line.box)
        if box not in units and _marks_as_personal(sheet, line, whole):
            yield Fact("personal", line.text, "addressee", box, line.score)
    for line in head:
        if _says_returned(sheet, line):
            yield Fact("returned", line.text, "third_party", sheet.shown(line.box), line.score)


def _head(sheet: Sheet) -> list[Line]:
    """Down to the subject. A confidentiality footer is no marking."""
    if sheet.salutation and sheet.salutation.box.y0 < 0.7 * sheet.height:
        return list(sheet.lines[: sheet.lines.index(sheet.salutation) + 1 + _LINES_TO_THE_SUBJECT])
    return [] if sheet.slip else [line for line in sheet.lines if line.box.y0 < 0.45 * sheet.height]


def is_marking(folded: str) -> bool:
    """Whether it is a marking and nothing else. "Personal injury claim" is none."""
    rest = _CONFIDENTIAL.remove(_PERSONAL.remove(folded))
    return rest != folded and not words(_BESIDE.remove(rest))


def _marks_as_personal(sheet: Sheet, line: Line, anywhere: bool) -> bool:
    text = mended(_SPACED.sub(lambda word: word[0].replace(" ", ""), line.folded), _PERSONAL, _CONFIDENTIAL)
    personal, confidential = _PERSONAL.within(text), _CONFIDENTIAL.within(text)
    if not (personal or confidential):
        return False
    address = find_address(sheet)
    in_address = line in address.block or line in address.attention
    heading = anywhere or in_address or _SUBJECT.labels(text) or not is_prose(line.text)
    if personal and heading and (_is_doubled(text) or " " in personal[0]):
        return True
    # "Frau Ito persönlich"
    if (
        personal
        and in_address
        and _TITLE.within(text[: personal.start()])
        and is_marking(text[personal.start() :])
    ):
        return True
    if not any(map(is_marking, split_line(text))) or (not in_address and _is_an_entry(sheet, line)):
        return False
    return (
        anywhere
        or in_address
        or bool(personal and (address.block or sheet.salutation))
        or _at_the_address(sheet, line)
    )


def _is_doubled(text: str) -> bool:
    """As in "private and confidential", which is a marking whatever else the line says."""
    either = f"(?:{_PERSONAL.pattern}|{_CONFIDENTIAL.pattern})"
    return re.search(rf"{either}\W*(?:{_BESIDE.pattern}\W*){{0,2}}{either}", text) is not None


def _is_an_entry(sheet: Sheet, line: Line) -> bool:
    """Whether the word labels a value, as in "Private: 555 0134" or a row of a bill, or is one."""
    amounts = (each for each in sheet.lines if same_row(each.box, line.box) and each.box.x0 >= line.box.x0)
    priced = any(has_amount(each.text) for each in amounts)
    left = sheet.left_of(line)
    label, colon, _ = (
        f"{left.folded} {line.folded}" if left and ":" in left.text else line.folded
    ).partition(":")
    filled_in = colon and not (_SUBJECT.opens(label) or is_marking(label))
    return bool(priced or filled_in or re.match(r"[^\W\d]+\W+\d[\d /-]{5}", line.text))


def _at_the_address(sheet: Sheet, line: Line) -> bool:
    """Right above the address, beside it, or between it and the text."""
    block = find_address(sheet).block
    return bool(block) and line.box.y0 > block[0].box.y0 - _LINES_ABOVE_THE_ADDRESS * sheet.line_height


def _says_returned(sheet: Sheet, line: Line) -> bool:
    """An envelope's own "If undeliverable, return to sender" does not."""
    text = mended(line.folded, _RETURNED)
    found = _RETURNED.within(text)
    if not found or len(text) > _LONGEST_NOTICE or _SUBJECT.opens(text):
        return False
    above = sheet.above(line)
    asked = _CONDITION.within(text) or (above and _CONDITION.opens(above.folded))
    others = words(_RETURNED.remove(text))
    return not asked and len(others) <= (len(words(found[0])) if not is_wrapping(sheet) else 8) - 1
