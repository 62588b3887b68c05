"""Users' text, made safe to store and to show."""

import re
import unicodedata

from inkroute.errors import InputError

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_UNPRINTABLE = re.compile("[\0-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_NAME = 200


def storable(text: str) -> str:
    """Replace what a database refuses, NUL and the surrogates of an undecodable file name, by U+FFFD."""
    return _UNSTORABLE.sub("\ufffd", text)


def printable(text: str) -> str:
    """Replace control and text-direction characters by U+FFFD. Line breaks stay."""
    return _UNPRINTABLE.sub("\ufffd", text)


def checked_name(name: str) -> str:
    """A sender's or key's name in NFC with single spaces. Raises InputError if it cannot be a name."""
    tidy = " ".join(unicodedata.normalize("NFC", name).split())
    if not tidy or len(tidy) > _LONGEST_NAME or tidy != printable(tidy):
        raise InputError(
            "bad_name",
            f"{name[:_LONGEST_NAME]!r} cannot be a name. Use 1 to {_LONGEST_NAME} printable characters.",
        )
    return tidy


def shows_amount(text: str, amount: str) -> bool:
    """Whether an amount such as "1880.50" stands in a text, however it is grouped, and whatever its sign."""
    whole, _, cents = amount.lstrip("-").partition(".")
    digits = "[.,'\u2019 \u00a0\u202f]?".join(f"{int(whole):,}".split(","))
    ending = rf"[.,] ?{cents.rstrip('0')}0*" if cents.strip("0") else r"(?:[.,] ?0{1,2})?"
    return re.search(rf"(?<!\d)(?<!\d[.,]){digits}{ending}(?![.,]?\d)", text) is not None
