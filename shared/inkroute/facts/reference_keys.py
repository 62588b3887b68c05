"""What the spellings of a claim, policy, order or case number have in common, and an entry of their list."""

import re
import string
from typing import NamedTuple

from inkroute.text.folding import fold

_SEPARATORS = re.compile(r"[\W_]+")
_LOOKALIKES = str.maketrans("oilzsgb", "0112568")
_PATTERN = str.maketrans(string.digits + string.ascii_lowercase, "9" * 10 + "a" * 26)


class Entry(NamedTuple):
    """`details` are its other columns, as JSON. `kind` is a key of the lexicon's `references`."""

    shape: str
    key: str
    reference: str
    department: str
    details: str = "{}"
    kind: str | None = None

    @classmethod
    def of(cls, reference: str, department: str, details: str = "{}", kind: str | None = None) -> "Entry":
        key = reference_key(reference)
        return cls(shape_of(key), key, reference, department, details, kind)


def reference_key(text: str) -> str:
    """Its letters and digits. Spellings with the same key are one reference."""
    return _SEPARATORS.sub("", fold(text))


def shape_of(key: str) -> str:
    """Keys of one shape differ only in characters that OCR confuses, or in zeros that Excel drops."""
    return key.translate(_LOOKALIKES).lstrip("0")


def pattern_of(reference: str) -> str:
    """`aa-9999` for "KS 4711"."""
    return _SEPARATORS.sub("-", fold(reference)).lstrip("0").translate(_PATTERN)
