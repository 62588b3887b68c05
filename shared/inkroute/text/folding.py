"""One spelling for text that differs only in case, accents or typography."""

import re
import unicodedata

_WORD = re.compile(r"[^\W_]+")
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u0652\u00ad\u200b-\u200f\u2060\ufeff]")
# Letters that Unicode does not take apart into a base and an accent.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"}
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_MARKS = "\u0900-\u0963\u0966-\u0dff"
ANY_WORD = re.compile(f"[{_UNSPACED}]|(?:(?![{_UNSPACED}])(?:[^\\W_]|[{_MARKS}]))+")


def fold(text: str) -> str:
    """In lower case, without accents, and with single spaces. Punctuation stays."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", unicodedata.normalize("NFKC", text).casefold()))
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    return " ".join(text.lower().split())


def written_out(text: str) -> str:
    """In lower case, and with `Köhler` as `koehler`."""
    return unicodedata.normalize("NFC", text).lower().translate(_UMLAUTS)


def words(text: str) -> list[str]:
    """The folded runs of letters and digits. In a script without spaces, each character is a word."""
    folded = fold(text)
    return (_WORD if folded.isascii() else ANY_WORD).findall(folded)
