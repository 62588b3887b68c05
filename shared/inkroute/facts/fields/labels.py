"""What the words of a label mean, whatever their language, compounding and slips of OCR."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from inkroute.facts.fields.candidates import currencies
from inkroute.facts.lexicon import keys, phrases
from inkroute.text.folding import fold

UNKNOWN = "word"
_WORD = re.compile(r"[^\W\d_]+")
_DIGIT_FOR_A_LETTER = re.compile(r"(?<=[a-z])[015](?=[a-z])|(?<=[a-z]{3})1\b(?![.,/-]\d)")
_AS_LETTERS = {"0": "o", "1": "l", "5": "s"}
_LONGEST_PHRASE, _SHORTEST_PART, _SHORTEST_MENDED = 5, 2, 5


class Label(NamedTuple):
    """The folded `words` of some print, and their `meanings` in order: keys of the lexicon, or `UNKNOWN`."""

    words: tuple[str, ...] = ()
    meanings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.meanings)


@lru_cache(maxsize=8192)
def read_label(text: str) -> Label:
    for sign in currencies(text):
        text = text[: sign.start] + " " * (sign.end - sign.start) + text[sign.end :]
    folded = _DIGIT_FOR_A_LETTER.sub(lambda digit: _AS_LETTERS[digit[0]], fold(text))
    words, known = _WORD.findall(folded.replace("#", " no ")), _dictionary()
    meanings: list[str] = []
    start = 0
    while start < len(words):
        # OCR loses spaces and adds them, so phrases are compared without.
        ends = range(min(start + _LONGEST_PHRASE, len(words)), start + 1, -1)
        end = next((end for end in ends if "".join(words[start:end]) in known), start + 1)
        meanings += _meanings("".join(words[start:end]))
        start = end
    return Label(tuple(words), tuple(each for each in meanings if each != "filler"))


@lru_cache(maxsize=20_000)
def _meanings(word: str) -> tuple[str, ...]:
    known = _dictionary()
    if word in known or len(word) < _SHORTEST_PART:
        return known.get(word, ())
    if parts := _compound(word):
        return parts
    if len(word) >= _SHORTEST_MENDED:
        slips = 1 + (len(word) > 9)
        if near := process.extractOne(word, _long_words(), scorer=Levenshtein.distance, score_cutoff=slips):
            return known[near[0]]
    for cut in range(4, len(word) - 4):
        # As "Zählernummer" is some other number, and "Rechmungsdatum" the invoice's date.
        if word[cut:] in known:
            return *_meanings(word[:cut].removesuffix("s")), *known[word[cut:]]
    return (UNKNOWN,)


def _compound(word: str) -> tuple[str, ...]:
    """Two listed words or more, perhaps with a linking s. Two short ones meet by chance."""
    known = _dictionary()
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        head, tail = known.get(word[:cut]) or known.get(word[:cut].removesuffix("s")), word[cut:]
        rest = head and (known.get(tail) or (len(tail) > 6 and _compound(tail)))
        if head and rest and "filler" not in (*head, *rest) and (len(word) > 5 or rest == ("number",)):
            return *head, *rest
    return ()


@cache
def _dictionary() -> dict[str, tuple[str, ...]]:
    known: dict[str, tuple[str, ...]] = {}
    for key in keys("fields"):
        for phrase in {"".join(_WORD.findall(each)) for each in phrases(f"fields.{key}").words}:
            known[phrase] = (*known.get(phrase, ()), key)
    return known


@cache
def _long_words() -> list[str]:
    return sorted(word for word in _dictionary() if len(word) >= _SHORTEST_MENDED)
