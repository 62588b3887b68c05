"""Keys under which printed text is compared, whatever its case, accents, spacing and look-alike letters."""

from collections.abc import Iterable
from functools import cache, lru_cache

from rapidfuzz.distance import Indel

from inkroute.facts.lexicon import phrases
from inkroute.text.folding import words

_LOOKALIKES = str.maketrans("01l5v", "oiisu")
_WRITTEN_OUT = (("rn", "m"), ("ae", "a"), ("oe", "o"), ("ue", "u"))


@lru_cache(maxsize=20_000)
def shape(word: str) -> str:
    """One spelling for the forms that OCR and umlauts give a folded word. A number stays as it is."""
    if word.isdigit():
        return word
    word = word.translate(_LOOKALIKES)
    for pair, letter in _WRITTEN_OUT:
        word = word.replace(pair, letter)
    return word


def shapes(text: str) -> list[str]:
    return [shape(word) for word in words(text)]


def key(text: str) -> str:
    """The words run together, since OCR loses and invents spaces."""
    return joined(words(text))


def joined(folded_words: Iterable[str]) -> str:
    return shape("".join(folded_words))


@cache
def vocabulary(*names: str) -> frozenset[str]:
    """The keys of these phrases of the lexicon, to look words up in."""
    return frozenset(key(phrase) for name in names for phrase in phrases(name).words)


def similarity(first: str, second: str) -> float:
    """From 0 to 1: the share of their characters that two keys have in common, in order."""
    return Indel.normalized_similarity(first, second)
