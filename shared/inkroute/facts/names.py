"""An organisation's name as it is printed: its words, its legal form, and whether it could name anybody."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from cleanco.termdata import terms_by_country, terms_by_type
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from inkroute.facts.spelling import joined, key, shape, shapes, vocabulary
from inkroute.text.folding import words

_SHORTEST_NAME = 3
_LONGEST_FORM = 5
"""In words, as in "S. de R. L."."""


class Name(NamedTuple):
    """The folded words of a name, and the key of the legal form that ends it, if one does."""

    words: tuple[str, ...]
    form: str

    @property
    def key(self) -> str:
        return joined(self.words)


@lru_cache(maxsize=10_000)
def parse_name(text: str) -> Name:
    """A leading "The" is left out, and so is a branch or register number after the legal form."""
    parts, form = words(re.sub(r"(?<=\D{4})[(#]\W*\w{0,3}\d{3}.*", "", text)), ""
    while found := _last_form(parts):
        parts, form = parts[: -found[0]], form or found[1]
        if len(parts) > 1 and parts[-1] in ("and", "und"):
            parts.pop()
    return Name(tuple(parts[1:] if len(parts) > 1 and parts[0] == "the" else parts), form)


def is_filler(word: str) -> bool:
    """Whether a folded word may stand beside a name. OCR reads ornaments as single characters."""
    return word.isdigit() or (len(word) == 1 and word.isascii()) or shape(word) in vocabulary("names.filler")


def is_legal_form(word: str) -> bool:
    return shape(word) in _legal_forms()


def is_distinctive(text: str) -> bool:
    """Whether text could name somebody, as "Invoice" could not."""
    parts = parse_name(re.sub(r"(?<=\b\w)[.& ]+(?=\w\b)", "", text)).words
    own = "".join(n for n in parts if not is_filler(n) and shape(n) not in vocabulary("names.paperwork"))
    return sum(character.isalpha() + (character > "\u2e80") for character in own) >= _SHORTEST_NAME


def has_paperwork(text: str) -> bool:
    """Whether text has a word such as "Invoice" or "March". OCR may have broken a long one."""
    listed, run = vocabulary("names.paperwork", "stamps.calendar"), key(text)
    return not listed.isdisjoint(shapes(text)) or any(word in run for word in listed if len(word) > 7)


def is_commonplace(parts: Iterable[str]) -> bool:
    """Whether many unrelated firms have a name of these words, such as "City Taxi"."""
    return all(is_filler(word) or shape(word) in vocabulary("names.commonplace") for word in parts)


def is_named_after(domain: str, names: Iterable[str]) -> bool:
    """Whether a domain, or the user of an e-mail address, is made from one of these names."""
    label = key(re.split("[.@]", domain)[0])
    for name in map(parse_name, names):
        own = [shape(word) for word in name.words if is_distinctive(word) and not is_commonplace([word])]
        initials = joined(word[0] for word in name.words)
        if label in (name.key, *own[:1]) or (len(label) > 2 and label == initials):
            return True
        pairs = ((label, name.key), (name.key, label), *((word, label) for word in own[:2]))
        if any(len(part) > 3 and part in whole for part, whole in pairs):
            return True
    return False


def _last_form(parts: list[str]) -> tuple[int, str] | None:
    """How many of the last words are a legal form, and its key. OCR may have slipped in a long one."""
    for count in range(min(_LONGEST_FORM, len(parts) - 1), 0, -1):
        text = joined(parts[-count:])
        if text in _legal_forms():
            return count, text
        if count > 1 and 6 <= len(text) <= 8 and min(map(len, parts[-count:])) > 1:
            near = process.extractOne(text, _long_forms(), scorer=Levenshtein.distance, score_cutoff=1)
            if near and len(near[0]) == len(text):
                return count, near[0]
    return None


@cache
def _legal_forms() -> frozenset[str]:
    listed = (term for terms in (*terms_by_type.values(), *terms_by_country.values()) for term in terms)
    return frozenset(map(key, listed)) - vocabulary("names.no_legal_form") | vocabulary("names.legal_form")


@cache
def _long_forms() -> list[str]:
    return sorted(form for form in _legal_forms() if len(form) >= 6)
