"""Accounts that are no plain IBAN, requests for payment, and when two prints are of one account."""

import re
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein
from stdnum import iban

from inkroute.facts.layout import Line, Sheet
from inkroute.facts.lexicon import phrases
from inkroute.facts.values import Fact
from inkroute.values import Box

MOST_SLIPS = 3
"""Of OCR in an IBAN whose checksum fails."""

_BANK_CODE, _ACCOUNT_NUMBER = phrases("payment.bank_code"), phrases("payment.account_number")
_BILL, _REQUEST, _CHANGED = (phrases(f"payment.{key}") for key in ("bill", "request", "changed_account"))
_DIGITS = r"\W{0,4}(\d[\d -]{4,20}\d)(?![\d.,]\d)"
_LIKE_AN_IBAN = re.compile(r"(?<![A-Z\d])[A-Z]{2} ?\d\d(?:[ .,]?[A-Z\d]){11,30}(?![a-z*])")
_START_OF_AN_IBAN = re.compile(r"(?<![A-Z\d])[A-Z]{2}\d\d(?: ?[A-Z\d]){0,28}$")
_LEAST_DIGITS, _SHORTEST_IBAN, _LONGEST_IBAN = 12, 15, 34
_NEAR = 5
"""Line heights between a bank's code and the number of the account."""


def read_accounts(sheet: Sheet) -> Iterator[Fact]:
    """An `account` is a bank's code with a number, or an IBAN that is in a QR code, broken or misread.

    A `payment` is "bill", "request" or "changed account".
    """
    yield from _ibans(sheet)
    numbers = list(_labelled(sheet, _ACCOUNT_NUMBER.pattern))
    for line, code in _labelled(sheet, _BANK_CODE.pattern):
        near = [each for each in numbers if abs(each[0].box.y0 - line.box.y0) < _NEAR * line.box.height]
        if near:
            other, number = min(
                near, key=lambda n: abs(n[0].box.y0 - line.box.y0) + abs(n[0].box.x0 - line.box.x0)
            )
            box = sheet.shown(Box.around((line.box, other.box)))
            yield Fact("account", f"{code} / {number}", "mention", box, min(line.score, other.score))
    for value, words in (("bill", _BILL), ("request", _REQUEST)):
        if first := next((line for line in sheet.lines if words.within(line.folded)), None):
            yield Fact("payment", value, "mention", sheet.shown(first.box), first.score)
    for line, below in zip(sheet.lines, (*sheet.lines[1:], None), strict=False):
        notice = _CHANGED.within(f"{line.folded} {below.folded if below else ''}")
        if notice and notice.start() < len(line.folded):
            yield Fact("payment", "changed account", "mention", sheet.shown(line.box), line.score)


def is_misread(account: str) -> bool:
    return "/" not in account and not iban.is_valid(account)


def same_account(one: str, other: str) -> bool:
    """Each is an IBAN, perhaps misread, or "bank code / number". Two valid IBANs are never alike."""
    if "/" in one and "/" in other:
        return re.sub(r"[^\d/]", "", one) == re.sub(r"[^\d/]", "", other)
    if "/" in one or "/" in other:
        domestic, whole = (one, other) if "/" in one else (other, one)
        code, number = (re.sub(r"\D", "", part).lstrip("0") for part in domestic.split("/", 1))
        return re.search(f"{code}0*{number}", whole.replace(" ", "")) is not None
    first, second = (each.replace(" ", "").upper() for each in (one, other))
    if not (is_misread(one) or is_misread(other)):
        return first == second
    length = max(min(len(first), len(second)), 18)
    return Levenshtein.distance(first[:length], second[:length]) <= MOST_SLIPS


def _ibans(sheet: Sheet) -> Iterator[Fact]:
    for code in sheet.page.text.barcodes:
        # The European and the Swiss payment code have it on a line of its own.
        for text in filter(iban.is_valid, code.text.splitlines()):
            yield Fact("account", iban.format(text), "mention", code.box)
    for block in sheet.blocks:
        for line, below in zip(block, (*block[1:], None), strict=True):
            box = sheet.shown(line.box)
            start = _START_OF_AN_IBAN.search(line.text)
            broken = start and below and not _iban_in(start[0]) and _iban_in(start[0] + below.text)
            if broken:
                yield Fact("account", broken, "mention", box, line.score)
            for found in _LIKE_AN_IBAN.finditer(
                line.text[: start.start()] if start and broken else line.text
            ):
                labelled = "iban" in line.folded or found[0].count(" ") >= 3
                # A masked one is the payer's.
                whole = sum(map(str.isdigit, found[0])) >= _LEAST_DIGITS and "XXX" not in found[0]
                if labelled and whole and not _iban_in(found[0]):
                    yield Fact("account", found[0], "mention", box, line.score)


def _iban_in(text: str) -> str | None:
    """The valid one that it begins with. It may run on into the next word."""
    compact = re.sub("[ .,]", "", text)[:_LONGEST_IBAN]
    starts = (compact[:end] for end in range(_SHORTEST_IBAN, len(compact) + 1))
    return next(map(iban.format, filter(iban.is_valid, starts)), None)


def _labelled(sheet: Sheet, label: str) -> Iterator[tuple[Line, str]]:
    for line in sheet.lines:
        if re.search(label, line.folded):
            beside = sheet.right_of(line)
            found = re.search(label + _DIGITS, f"{line.folded} | {beside.folded if beside else ''}")
            if found:
                yield line, found[1]
