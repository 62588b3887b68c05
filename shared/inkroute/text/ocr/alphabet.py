"""The quick reader's alphabet. It has one symbol for each shape, which keeps it small.

An accent is a symbol of its own, after its letter. A Greek or Cyrillic letter that looks like another
is written as that one, and gets its script back from the letters around it.
"""

# ruff: noqa: RUF001

import re
import string
import unicodedata
from collections import Counter

UNKNOWN = "\ufffd"
"""Stands for a letter of a script that the alphabet lacks."""

_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0309\u030a\u030b\u030c\u031b\u0323\u0327\u0328"
_LATIN = string.ascii_letters + "ßæÆœŒøØłŁđĐðþÞħĦ\u0131"
_SIGNS = string.digits + string.punctuation + "€£¥¢§°©®™«»¿¡•±½"
_OWN = {"CYRILLIC": "бвгджзиклмнптфцчшщъыьэюяєґђљњћџБГДЖЗИЛПУФЦЧШЩЪЫЬЭЮЯЄҐЂЉЊЋЏ"}
_OWN["GREEK"] = "αβγδεζηθιλμνξπρςστυφχψωΔΘΛΞΣΨΩ"
_BORROWED = {
    "CYRILLIC": dict(zip("ABEKMHOPCTXIJSaeopcyxijs", "АВЕКМНОРСТХІЈЅаеорсухіјѕ", strict=True)),
    "GREEK": dict(zip("ABEZHIKMNOPTYXoкГПФ", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοκΓΠΦ", strict=True)),
}
_SAME_SHAPE = str.maketrans(
    {letter: shape for script in _BORROWED.values() for shape, letter in script.items()}
    | dict.fromkeys("\u2018\u2019\u201a\u00b4", "'")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | {"Ð": "Đ", "\u0326": "\u0327", "º": "°", "·": "•", "\u00d7": "x", "\u00b5": "μ", "…": "..."}
)
_SCRIPTS = {script: {*own, *_BORROWED[script]} for script, own in _OWN.items()} | {"LATIN": set(_LATIN)}
_RESTORED = {script: str.maketrans(shapes) for script, shapes in _BORROWED.items()}
_WORD = re.compile(rf"(?:[^\W_]|[{_ACCENTS}])+")
_VIETNAMESE = re.compile(f"[\u031b\u0309\u0323]|[{_ACCENTS}]{{2}}")
_ROMANIAN = str.maketrans("şţŞŢ", "șțȘȚ")

SYMBOLS = " " + UNKNOWN + _LATIN + _SIGNS + _ACCENTS + "".join(_OWN.values())


def to_symbols(text: str) -> str | None:
    """A text as the reader writes it; None if it cannot."""
    symbols = " ".join(unicodedata.normalize("NFD", text).translate(_SAME_SHAPE).split())
    return symbols if set(symbols) <= set(SYMBOLS) else None


def is_vietnamese(symbols: str) -> bool:
    """Whether it has a horn, a hook, a dot below or two accents on a letter."""
    return _VIETNAMESE.search(symbols) is not None


def from_symbols(symbols: str) -> str:
    """Ordinary text. A word that could be in several scripts takes that of its line."""
    if symbols.isascii():
        return symbols
    votes = Counter(s for shape in symbols for s, shapes in _SCRIPTS.items() if shape in shapes)

    def restored(word: re.Match[str]) -> str:
        if word[0].isascii() and any(map(str.isdigit, word[0])):
            return word[0]  # an account or a reference
        fits = {script: sum(shape in shapes for shape in word[0]) for script, shapes in _SCRIPTS.items()}
        script = max(fits, key=lambda script: (fits[script], votes[script], script == "LATIN"))
        return word[0].translate(_RESTORED.get(script, {}))

    text = unicodedata.normalize("NFC", _WORD.sub(restored, symbols))
    # A comma below looks like a cedilla. Only Romanian has these letters beside it.
    text = text.translate(_ROMANIAN) if set(text.lower()) & set("ţă") else text
    return "".join(letter for letter in text if not unicodedata.combining(letter))
