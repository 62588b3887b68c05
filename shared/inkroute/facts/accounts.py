"""Where a page wants money sent, other than by a valid IBAN, and whether it says that this has changed."""

import re
from collections.abc import Iterator

from stdnum import iban

from inkroute.facts.layout import Line, Sheet
from inkroute.facts.lexicon import phrases
from inkroute.facts.values import Fact
from inkroute.text.zones import around

_BANK_CODE, _ACCOUNT_NUMBER = phrases("payment.bank_code"), phrases("payment.account_number")
_BILL, _REQUEST, _CHANGED = (phrases(f"payment.{key}") for key in ("bill", "request", "changed_account"))
_DIGITS = r"\W{0,4}(\d[\d -]{4,20}\d)(?![\d.,]\d)"
_LIKE_AN_IBAN = re.compile(r"(?<![A-Z\d])[A-Z]{2} ?\d\d(?: ?[A-Z\d]){11,30}(?![a-z*])")
_LEAST_DIGITS = 12
_NEAR = 5
"""Line heights between a bank's code and the number of the account."""


def read_accounts(sheet: Sheet) -> Iterator[Fact]:
    """An `account` is a bank's code with a number, or an IBAN whose checksum fails, as after a slip of OCR.

    A `payment` is "bill", "request" or "changed account".
    """
    for line in sheet.lines:
        for found in _LIKE_AN_IBAN.finditer(line.text):
            labelled = "iban" in line.folded or found[0].count(" ") >= 3
            if labelled and sum(map(str.isdigit, found[0])) >= _LEAST_DIGITS and not _holds_an_iban(found[0]):
                yield Fact("account", found[0], "mention", sheet.shown(line.box), line.score)
    numbers = list(_labelled(sheet, _ACCOUNT_NUMBER.pattern))
    for line, code in _labelled(sheet, _BANK_CODE.pattern):
        near = [each for each in numbers if abs(each[0].box.y0 - line.box.y0) < _NEAR * line.box.height]
        if near:
            other, number = min(
                near, key=lambda n: abs(n[0].box.y0 - line.box.y0) + abs(n[0].box.x0 - line.box.x0)
            )
            box = sheet.shown(around((line.box, other.box)))
            yield Fact("account", f"{code} / {number}", "mention", box, min(line.score, other.score))
    for value, words in (("bill", _BILL), ("request", _REQUEST)):
        if first := next((line for line in sheet.lines if words.within(line.folded)), None):
            yield Fact("payment", value, "mention", sheet.shown(first.box), first.score)
    for line, below in zip(sheet.lines, (*sheet.lines[1:], None), strict=False):
        notice = _CHANGED.within(f"{line.folded} {below.folded if below else ''}")
        if notice and notice.start() < len(line.folded):
            yield Fact("payment", "changed account", "mention", sheet.shown(line.box), line.score)


def _holds_an_iban(text: str) -> bool:
    """It may run on into the next word. A masked one is the payer's, and counts as well."""
    compact = text.replace(" ", "")
    return "XXX" in compact or any(iban.is_valid(compact[:end]) for end in range(15, len(compact) + 1))


def _labelled(sheet: Sheet, label: str) -> Iterator[tuple[Line, str]]:
    for line in sheet.lines:
        if re.search(label, line.folded):
            beside = sheet.right_of(line)
            found = re.search(label + _DIGITS, f"{line.folded} | {beside.folded if beside else ''}")
            if found:
                yield line, found[1]
