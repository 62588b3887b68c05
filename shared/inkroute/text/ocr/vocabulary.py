"""The odds that a word was read rightly, from the odds of its letters and from whether it is a word at all.

No reading is ever changed to fit the vocabulary: it only says where a second look is worth its time.
"""

import math
import re
import zlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats

_SPELT = re.compile(r"\W*([^\W\d_]{2,})\W*")
_LONG = 6
"""A slip in a word of this many letters hardly ever makes another word."""


def checksums(words: Iterable[str]) -> NDArray[np.uint32]:
    """The form in which a vocabulary is stored."""
    return np.unique(np.array([zlib.crc32(word.casefold().encode()) for word in words], np.uint32))


class Vocabulary:
    """`weights` are those of a logistic regression on `cues`."""

    def __init__(self, known: NDArray[np.uint32], weights: Floats) -> None:
        self._known, self._weights = known, weights.tolist()

    def odds(self, word: str, letters: Sequence[float]) -> float:
        logit = sum(cue * weight for cue, weight in zip(self.cues(word, letters), self._weights, strict=True))
        return 1 / (1 + math.exp(-logit))

    def cues(self, word: str, letters: Sequence[float]) -> tuple[float, ...]:
        """1, the log odds that all its letters are right, and its length if it is known, or else unknown."""
        right = min(max(math.prod(letters), 1e-4), 1 - 1e-4)
        known = unknown = 0.0
        if spelt := _SPELT.fullmatch(word):
            checksum = np.uint32(zlib.crc32(spelt[1].casefold().encode()))
            is_known = checksum in self._known[self._known.searchsorted(checksum) :][:1]
            length = min(len(spelt[1]), _LONG) / _LONG
            known, unknown = (length, 0) if is_known else (0, length)
        return 1, math.log(right / (1 - right)), known, unknown, not any(map(str.isalnum, word))
