"""The default engine: the quick reader reads every line, and a stronger network the words that it doubts."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from inkroute.text.ocr.alphabet import UNKNOWN, from_symbols
from inkroute.text.ocr.engine import LEGIBLE, Reading
from inkroute.text.ocr.ppocr import PpOcr
from inkroute.text.ocr.quick import Letters, QuickReader
from inkroute.text.ocr.vocabulary import Vocabulary
from inkroute.values import Floats, Grey

_HOPELESS = 0.35
"""A line with lower odds is not print."""
_SURE_OF_A_SCRIPT = 0.8
_LEAST_UNKNOWN, _SURE_OF_UNKNOWN = 4, 0.5
"""A blot or a flourish is also read as a few unknown letters, but with less confidence."""
_LONG_LINE = 10
"""Symbols. Anything shorter that cannot be read is taken for a speck."""
_SURE_AMONG_UNKNOWN = 0.85
_VIETNAMESE = frozenset("ơưƠƯ")
"""PP-OCR has these letters, but not the tones that go with them."""


class Cascade:
    """A word is read again if its odds of being right are under `doubt`.

    A reading's score is the share of its letters that can be expected to be right.
    """

    def __init__(self, quick: QuickReader, strong: PpOcr, vocabulary: Vocabulary, doubt: float) -> None:
        self._quick, self._strong, self._vocabulary, self._doubt = quick, strong, vocabulary, doubt
        self._known = frozenset(strong.alphabet) - _VIETNAMESE

    def read(self, strips: Sequence[Grey], thorough: bool = False) -> list[Reading]:
        pairs = zip(strips, self._quick.read(strips), strict=True)
        return [self._reading(strip, letters, self._doubt if thorough else 0) for strip, letters in pairs]

    def _reading(self, strip: Grey, letters: Letters, doubt: float) -> Reading:
        symbols = letters.symbols
        if 3 * symbols.count(UNKNOWN) > len(symbols):
            (reading,) = self._strong.read([strip])
            if reading.score >= _SURE_OF_A_SCRIPT:
                return reading
        if not symbols.strip():
            return Reading("", 0.0)
        text, odds = from_symbols(symbols), letters.odds
        if UNKNOWN in symbols:
            odds = odds * [symbol != UNKNOWN for symbol in symbols]
        if doubt and odds.mean() > _HOPELESS and not self._is_beyond_strong(text):
            texts, each = zip(*self._mended(strip, letters._replace(odds=odds), text, doubt), strict=True)
            text, odds = " ".join(texts), np.concatenate(each)
        score = float(odds.mean())
        is_foreign = text.count(UNKNOWN) >= _LEAST_UNKNOWN and _odds_of_unknown(letters) >= _SURE_OF_UNKNOWN
        # A script that the reader never saw, such as Tamil, reads as bad Latin with a few unknown letters.
        is_unseen = doubt and score < LEGIBLE and UNKNOWN in symbols and len(symbols) >= _LONG_LINE
        if is_foreign or is_unseen:
            return Reading(_legible_words(letters), score)
        return Reading(" ".join(text.replace(UNKNOWN, "").split()), score)

    def _is_beyond_strong(self, text: str) -> bool:
        """The stronger network would turn Vietnamese, Greek and Cyrillic into letters that it has."""
        return sum(letter.isalpha() and letter not in self._known for letter in text) >= min(2, len(text) / 6)

    def _mended(self, strip: Grey, letters: Letters, text: str, doubt: float) -> Iterator[tuple[str, Floats]]:
        """Each run of sure words, and the likelier reading of each run of doubtful ones."""
        columns = (np.concatenate([[0], letters.places, [1]]).clip(0, 1) * strip.shape[1]).astype(int)
        judged = [(word, self._vocabulary.odds(word.text, word.odds)) for word in words_of(letters, text)]
        for is_sure, run in groupby(judged, key=lambda each: each[1] >= doubt):
            words, odds = zip(*run, strict=True)
            start, end = words[0].start, words[-1].end
            read = " ".join(word.text for word in words), letters.odds[start:end]
            if not is_sure and end > start and (piece := strip[:, columns[start] : columns[end + 1]]).size:
                again = self._strong.letters(piece, expected=len(read[0]))
                # Any reading beats an unknown letter, even a guess at a script that neither reader has.
                if again[0] and (read[0].count(UNKNOWN) < 2 or again[1].mean() >= _SURE_OF_A_SCRIPT):
                    read = again if self._odds(*again) > math.prod(odds) else read
            yield read

    def _odds(self, text: str, letters: Floats) -> float:
        odds = iter(letters.tolist())
        return math.prod(self._vocabulary.odds(word, list(islice(odds, len(word)))) for word in text.split())


def _odds_of_unknown(letters: Letters) -> float:
    return float(letters.odds[[symbol == UNKNOWN for symbol in letters.symbols]].mean())


def _legible_words(letters: Letters) -> str:
    """The sure words of a line in another script, such as its numbers, with one `UNKNOWN` for each gap."""
    words = words_of(letters, from_symbols(letters.symbols))
    kept = (
        word.text
        if len(word.text) > 2 and UNKNOWN not in word.text and np.mean(word.odds) >= _SURE_AMONG_UNKNOWN
        else UNKNOWN
        for word in words
    )
    return " ".join(word for word, _ in groupby(kept))


class Word(NamedTuple):
    """`start` and `end` count its line's symbols. `odds` take in the spaces beside it, which may be wrong."""

    text: str
    start: int
    end: int
    odds: list[float]


def words_of(letters: Letters, text: str) -> Iterator[Word]:
    """`text` is the ordinary form of these letters."""
    odds, start = letters.odds.tolist(), 0
    for word, symbols in zip(text.split(" "), letters.symbols.split(" "), strict=True):
        end = start + len(symbols)
        yield Word(word, start, end, odds[max(start - 1, 0) : end + 1])
        start = end + 1
