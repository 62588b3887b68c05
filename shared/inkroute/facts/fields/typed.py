"""A type or a field's value as a person types it."""

import re
import unicodedata
from decimal import Decimal

from stdnum import iban

from inkroute.errors import InputError
from inkroute.facts.fields.candidates import amounts, currencies, dates
from inkroute.names import TYPES

_LONGEST = 60
_EXAMPLES = {
    "type": ", ".join(TYPES),
    "date": "2026-11-30",
    "due": "2026-11-30",
    "total": "1880.00",
    "currency": "EUR",
    "iban": "GB29 NWBK 6016 1331 9268 19, with check digits that fit",
    "number": f"A-1042, in at most {_LONGEST} characters",
    "order": f"4500123, in at most {_LONGEST} characters",
}


def check_name(name: str) -> None:
    if name not in _EXAMPLES:
        raise InputError("bad_field", f"There is no field {name[:40]!r}. Use {', '.join(_EXAMPLES)}.")


def checked_value(name: str, typed: str) -> str:
    """As the value of a `Field` is written. What can be read in two ways, such as 03/04/2026, is refused."""
    check_name(name)
    text = " ".join(unicodedata.normalize("NFKC", typed[: 10 * _LONGEST]).split())
    readings = _readings(name, text) if 0 < len(text) <= _LONGEST and text.isprintable() else set()
    if len(readings) != 1:
        cause = f"may be {' or '.join(sorted(readings))}" if readings else f"cannot be the {name}"
        raise InputError("bad_field", f"{text[:_LONGEST]!r} {cause}. Write it like {_EXAMPLES[name]}.")
    return readings.pop()


def _readings(name: str, text: str) -> set[str]:
    match name:
        case "type":
            return {re.sub("[ _]", "-", text.lower())}.intersection(TYPES)
        case "date" | "due":
            whole = [each for each in dates(text) if each.end - each.start == len(text)]
            return {each.value for each in (whole[:1] if whole and whole[0].notes[0] == "digits." else whole)}
        case "total":
            return _totals(text)
        case "currency":
            named = {each.value for each in currencies(text) if each.end - each.start == len(text)}
            return named or ({text.upper()} if re.fullmatch("[A-Za-z]{3}", text) else set())
        case "iban":
            return {iban.compact(text)} if iban.is_valid(text, check_country=False) else set()
    return {text}


def _totals(text: str) -> set[str]:
    for sign in list(currencies(text))[:1]:
        text = (text[: sign.start] + text[sign.end :]).strip()
    if re.fullmatch("-?[0-9]{1,15}([.,][0-9]{1,2})?", text):
        return {f"{Decimal(text.replace(',', '.')):.2f}"}
    bare = text.removeprefix("-")
    # 1,880 is a thousand times 1.880 to some, and equal to it to others.
    whole = (
        each for each in amounts(bare) if each.end - each.start == len(bare) and "whole" not in each.notes
    )
    return {"-" * (bare != text) + each.value for each in whole}
