"""The dates, amounts, numbers and currencies in a line of print, in every way that they can be read."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Literal, NamedTuple

from inkroute.facts.lexicon import keys, phrases
from inkroute.text.folding import fold

Kind = Literal["date", "amount", "number", "currency"]
KIND_OF: dict[str, Kind] = {
    "date": "date", "number": "number", "total": "amount", "currency": "currency",
    "due": "date", "order": "number",
}  # fmt: skip

_CODES = (
    "EUR USD GBP CHF CAD AUD NZD JPY CNY HKD SGD MYR INR SEK NOK DKK ISK PLN CZK HUF RON BGN TRY BRL MXN "
    "ZAR AED SAR ILS KRW THB IDR PHP"
)
_SIGNS = {code: code for code in _CODES.split()} | {
    "€": "EUR", "Euro": "EUR", "EURO": "EUR", "euros": "EUR", "£": "GBP", "US$": "USD", "A$": "AUD",
    "AU$": "AUD", "C$": "CAD", "CA$": "CAD", "NZ$": "NZD", "S$": "SGD", "HK$": "HKD", "R$": "BRL",
    "RM": "MYR", "₹": "INR",
    "Rs": "INR", "Fr.": "CHF", "zł": "PLN", "Kč": "CZK", "Ft": "HUF", "lei": "RON", "₺": "TRY", "₩": "KRW",
    "$": "USD CAD AUD NZD SGD MXN", "kr": "SEK NOK DKK", "¥": "JPY CNY",
}  # fmt: skip
_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
_CURRENCY = re.compile(rf"(?<![A-Za-z])(?:{_SIGN})(?![A-Za-z])|[€£$]")
_SIGN_BEFORE, _SIGN_AFTER = (
    re.compile(rf"(?<![A-Za-z])(?:{_SIGN})\.? ?-?$"),
    re.compile(rf" ?(?:{_SIGN})(?!\w)"),
)

_YEAR = r"(?P<year>(?:19|20)\d\d|\d\d(?![\d:]))"
_MONTH = r"(?P<month>[^\W\d_]{3,12}|0ct)"
_DATES = {
    # A till prints the time, or a number, hard against the date.
    "iso": r"(?<!\d)(?P<year>(?:19|20)\d\d) ?(?P<mark>[-/.年]) ?(?P<month>\d\d?) ?[-/.月] ?"
    r"(?P<day>\d\d?)(?![-/]?\d(?!\d:))",
    "digits": rf"(?<![\d][-/.])(?P<day>\d\d|(?<!\d)\d) ?(?P<mark>[-/.]) ?(?P<month>\d\d?) ?(?P=mark) ?"
    rf"{_YEAR}(?![-/]\d+\b(?![-/.:]))",
    "spaced": r"(?<![\d.,])(?P<day>\d\d)[-/., ] ?(?P<month>\d\d)[-/., ] ?(?P<year>20\d\d)(?!\d)",
    "named": rf"(?P<day>\d\d?)(?:st|nd|rd|th|er|º)?[-/., ]{{0,2}}(?:de |of )?{_MONTH}"
    rf"[-/.,' ]{{0,3}}(?:del? )?{_YEAR}",
    "month first": rf"{_MONTH}[-/. ]{{0,2}}(?P<day>\d\d?)(?:st|nd|rd|th)?[-/.,' ]{{1,3}}{_YEAR}",
}  # fmt: skip
_DATE_FORMS = {form: re.compile(pattern, re.IGNORECASE) for form, pattern in _DATES.items()}
_AMOUNT = re.compile(
    r"(?<!\d)(?<!\d[.,:/])(?P<whole>[1-9]\d{0,2}(?:(?:,\d\d)*[.,'\u2019 ]\d{3})+"
    r"|[1-9]\d{0,9}|0\d?(?= ?[.,])|0)"
    r"(?:(?P<point> ?[.,] ?)(?P<cents>\d\d|[-\u2013\u2014]+))?(?![\d%]| %|[.,:/]\d)"
)
_BROKEN_AMOUNT = re.compile(r"(?:\D{0,3} ?)(?P<whole>[1-9]\d{0,3})[- :](?P<cents>\d\d)")
_NUMBER = re.compile(r"(?:(?i:n[or°º]|no\b|num)\.?)?(?P<number>[^\W_](?:[\w./-]*[^\W_])?)")
_MORE_OF_A_NUMBER = re.compile(r"(?:(?: ?[-/] ?| )[A-Z]{0,3}\d[\dA-Z/-]*(?![.,:]?\w))+")
_PREFIX = re.compile(r"(?<![\w.])(?!N[OR]\b|PO\b|ID\b)[A-Z]{1,4}(?: ?[-/] ?| )$")
_AREA_CODE = re.compile(r"\(\d{2,5}\) ?$")
_LONGEST_NUMBER = 40


class Token(NamedTuple):
    """One reading of `text[start:end]`. `notes` say how it was written, and what had to be supposed."""

    kind: Kind
    value: str
    start: int
    end: int
    notes: tuple[str, ...] = ()


def tokens(text: str, numbers: bool = True) -> list[Token]:
    found = list(currencies(text))
    if re.search(r"\d", text):
        days = list(dates(text))
        money = [each for each in amounts(text) if not _overlaps(each, days)]
        taken = [*days, *(each for each in money if "whole" not in each.notes)]
        found += [*days, *money, *(n for n in (_numbers(text) if numbers else ()) if not _within(n, taken))]
    return found


def currencies(text: str) -> Iterator[Token]:
    for found in _CURRENCY.finditer(text):
        codes = _SIGNS[found[0]].split()
        for code in codes:
            form = "code" if found[0] == code else "sign" if len(codes) == 1 else f"shared {code}"
            yield Token("currency", code, *found.span(), (form,))


def dates(text: str) -> Iterator[Token]:
    """Where day and month can be exchanged, both readings are given, and noted as "either"."""
    seen: list[Token] = []
    for form, pattern in _DATE_FORMS.items():
        for found in pattern.finditer(text):
            month = (
                int(found["month"]) if found["month"].isdigit() else _months().get(fold(found["month"]), 0)
            )
            day, year = int(found["day"]), int(found["year"])
            year += 0 if year > 99 else 2000 if year < 60 else 1900
            readings = {"": _day(year, month, day)}
            if form in ("digits", "spaced") and day != month:
                readings = {"day first": readings[""], "month first": _day(year, day, month)}
            glued = text[: found.start()][-1:].isdigit() or text[found.end() :][:1].isdigit()
            notes = [form + found.groupdict().get("mark", ""), f"year of {len(found['year'])}"]
            notes += ["glued"] * glued + ["either"] * (len(readings) > 1 and all(readings.values()))
            new = [
                Token("date", v, *found.span(), (*notes, order or "plain"))
                for order, v in readings.items()
                if v
            ]
            if new and not _overlaps(new[0], seen):
                seen += new
    yield from seen


def amounts(text: str) -> Iterator[Token]:
    """No long amount begins with a zero, so the end of an account's number that OCR gave a point is none."""
    for found in _AMOUNT.finditer(text):
        before, after = text[: found.start()], text[found.end() :]
        signed = bool(_SIGN_BEFORE.search(before) or _SIGN_AFTER.match(after))
        whole, cents = found["whole"], found["cents"]
        if not (cents or signed or (found[0] == text and not whole.isdigit())):
            continue
        notes = ["signed"] * signed + ["whole"] * (not cents) + ["gap"] * (" " in (found["point"] or ""))
        notes += ["minus"] * bool(
            re.search(r"(?<![-\w])[-\u2212]\D{0,4}$", before) or re.match(r"-(?!\S)", after)
        )
        notes += ["bracket"] * bool(re.search(r"\(\D{0,3}$", before))
        notes += ["in a word"] * (before[-1:].isalpha() and not signed)
        notes += ["after digits"] * bool(re.search(r"\d{4} $", before))
        yield Token("amount", _amount(whole, cents), *found.span(), (*notes, *["spaced"] * (" " in whole)))
        if " " in whole and (rest := whole.partition(" ")[2])[0] != "0":
            # The first group may be a quantity.
            start = found.start() + len(whole) - len(rest)
            yield Token("amount", _amount(rest, cents), start, found.end(), (*notes, "rest"))
    if broken := _BROKEN_AMOUNT.fullmatch(text):
        value = _amount(broken["whole"], broken["cents"])
        yield Token("amount", value, broken.start("whole"), len(text), (f"broken by '{text[-3]}'",))


def _amount(whole: str, cents: str | None) -> str:
    """A dash may stand for no cents."""
    units = int(re.sub(r"\D", "", whole))
    return f"{units}.{int(cents) if cents and cents.isdigit() else 0:02}"


def _numbers(text: str) -> Iterator[Token]:
    """A number that is printed in groups is given whole, and by its groups too."""
    for found in _NUMBER.finditer(text):
        start, end = found.span("number")
        # OCR may lose the space before the next word.
        end = start + len(re.sub(r"(?<=\d)[A-Z]?[a-z]{3,}.*", "", found["number"]))
        if (
            not re.search(r"\d", found["number"])
            or end - start > _LONGEST_NUMBER
            or text[end:].startswith("%")
        ):
            continue
        if _AREA_CODE.search(text[:start]) or _AREA_CODE.match(text[max(start - 1, 0) : end + 1]):
            continue
        prefix, more = _PREFIX.search(text[:start]), _MORE_OF_A_NUMBER.match(text, end)
        firsts = {start: "prefix left" if prefix else ""} | (
            {prefix.start(): "prefix taken"} if prefix else {}
        )
        lasts = {end: "more left" if more else ""} | ({more.end(): "more taken"} if more else {})
        for first, one in firsts.items():
            for last, other in lasts.items():
                value = re.sub(" ?([-/]) ?", r"\1", text[first:last])
                yield Token("number", value, first, last, tuple(filter(None, (one, other))))


def _overlaps(token: Token, others: list[Token]) -> bool:
    return any(token.start < each.end and each.start < token.end for each in others)


def _within(token: Token, others: list[Token]) -> bool:
    return any(each.start < token.end <= each.end or each.start == token.start for each in others)


def _day(year: int, month: int, day: int) -> str | None:
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return None


@cache
def _months() -> dict[str, int]:
    meant: dict[str, set[int]] = {"0ct": {10}}
    for month, key in enumerate(keys("months"), 1):
        for name in phrases(f"months.{key}").words:
            for length in range(3, len(name) + 1):
                meant.setdefault(name[:length], set()).add(month)
    return {name: min(months) for name, months in meant.items() if len(months) == 1}
