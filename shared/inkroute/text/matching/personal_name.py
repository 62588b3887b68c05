"""Finding a person's name in any text, and taking it out."""

import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

from inkroute.errors import InputError
from inkroute.text.folding import ANY_WORD, words
from inkroute.text.matching.spellings import written_out_words

_LEAST_LETTERS, _MOST_WORDS = 2, 8
_AROUND = 60


class PersonalName:
    """Its words in any order, with at most one other among them. Case and accents do not count.

    So `Anne Müller` is in `MUELLER, Anne`, `Anne M. Muller` and `anne.mueller@example.org`.
    """

    def __init__(self, typed: str) -> None:
        tokens = ANY_WORD.findall(_composed(typed))
        self.query = " ".join(tokens)
        self._words = [each for token in tokens for each in _forms(token)]
        if len(self._words) > _MOST_WORDS or len("".join(words(typed))) < _LEAST_LETTERS:
            raise InputError("bad_name", f"That is no name to search for. Type 1 to {_MOST_WORDS} words.")
        self._longest = max(self._words, key=lambda forms: min(map(len, forms)))

    def excerpt(self, value: Any) -> str | None:
        """The first place of the name in a text, or in any text within a JSON value."""
        for text in map(_composed, _texts(value)):
            for start, end in self._places(text):
                return " ".join(text[max(start - _AROUND, 0) : end + _AROUND].split())
        return None

    def replaced(self, value: Any, by: str) -> Any:
        """A text or JSON value without the name. One that runs over several texts goes word by word."""
        value = _replaced(value, self._places, by)
        return _replaced(value, self._word_places, by) if self.excerpt(value) else value

    def _word_places(self, text: str) -> Iterator[tuple[int, int]]:
        for token in ANY_WORD.finditer(text):
            if any(word & each for word in _forms(token[0]) for each in self._words):
                yield token.span()

    def _places(self, text: str) -> Iterator[tuple[int, int]]:
        # A search reads the whole catalog. Most of that is ruled out without splitting it into words.
        if text.isascii() and not any(form in text.lower() for form in self._longest):
            return
        present = {*words(text), *written_out_words(text)}
        if not all(each & present for each in self._words):
            return
        found = [(word, token.span()) for token in ANY_WORD.finditer(text) for word in _forms(token[0])]
        done = 0
        for at, (first, (start, _)) in enumerate(found):
            if start < done or not any(first & each for each in self._words):
                continue
            missing = list(self._words)
            for word, (_, end) in found[at : at + len(missing) + 1]:
                if its := next((each for each in missing if word & each), None):
                    missing.remove(its)
                if not missing:
                    yield start, (done := end)
                    break


def _forms(token: str) -> list[set[str]]:
    """Each word without its umlauts' dots, and with them written out. So Michael is not Michal."""
    return [set(each) for each in zip(words(token), written_out_words(token), strict=False)]


def _replaced(value: Any, places: Callable[[str], Iterator[tuple[int, int]]], by: str) -> Any:
    if isinstance(value, dict):
        return {key: _replaced(each, places, by) for key, each in value.items()}
    if isinstance(value, list):
        return [_replaced(each, places, by) for each in value]
    if isinstance(value, str) and (found := list(places(_composed(value)))):
        value = _composed(value)
        for start, end in reversed(found):
            value = value[:start] + by + value[end:]
    return value


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _texts(value: Any) -> Iterator[str]:
    """A record's values are also read as one text, since a first and a last name often have a column each."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        inner = value.values() if isinstance(value, dict) else value
        yield "\n".join(text for each in inner for text in _texts(each))
