"""Fits the odds that the quick network reads a letter or a word rightly, and when to read one again."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from sklearn.linear_model import LogisticRegression

from inkroute.models import Network
from inkroute.text.folding import words
from inkroute.text.ocr.alphabet import from_symbols
from inkroute.text.ocr.cascade import Cascade, words_of
from inkroute.text.ocr.ppocr import PpOcr
from inkroute.text.ocr.quick import (
    CALIBRATION_FILE,
    NETWORK_FILE,
    QuickReader,
    cues,
    darkness,
    symbols_of,
    usual_width,
)
from inkroute.text.ocr.vocabulary import Vocabulary, checksums
from inkroute.training.job import Job
from inkroute.training.text.batches import Examples
from inkroute.training.text.wording import common_words
from inkroute.values import Floats, Grey

_LINES = 9000
_DOUBTS = (0, 0.5, 0.6, 0.7, 0.8, 0.9)
_READINGS_FOR_A_WORD = 4
"""How many second readings it is worth to mend one word."""
_UNFITTED = np.array([0, -1, 0, 0], np.float32)
_UNFITTED_WORDS = np.array([0, 1, 0, 0, 0], np.float32)
_BANDS = (0, 0.5, 0.8, 0.95, 0.99, 1.01)


def calibrate(job: Job, examples: Examples) -> None:
    """Writes `ocr.npz`. The network must not have seen these examples."""
    rng, network = np.random.default_rng([job.seed, 0]), job.models.network(NETWORK_FILE)
    lines = [examples.strip(rng) for _ in range(job.scaled(_LINES, 20))]
    letters = _letter_weights(job, QuickReader(network, _UNFITTED), lines)
    quick, known = QuickReader(network, letters), checksums(common_words())
    weights = _word_weights(quick, Vocabulary(known, _UNFITTED_WORDS), lines)
    doubt = _doubt(job, quick, Vocabulary(known, weights), lines[::3])
    np.savez(job.out / CALIBRATION_FILE, letters=letters, vocabulary=known, words=weights, doubt=doubt)


def _word_weights(quick: QuickReader, vocabulary: Vocabulary, lines: Sequence[tuple[Grey, str]]) -> Floats:
    """A word is right if search and rules would take it for the true one."""
    seen, right = [], []
    for letters, (_, true) in zip(quick.read([strip for strip, _ in lines]), lines, strict=True):
        for word in words_of(letters, from_symbols(letters.symbols)) if letters.symbols else ():
            seen.append(vocabulary.cues(word.text, word.odds))
            right.append(set(words(word.text)) <= set(words(from_symbols(true))))
    return _fitted(np.array(seen), np.array(right), _UNFITTED_WORDS)


def _fitted(seen: NDArray[np.float64], right: NDArray[np.bool_], otherwise: Floats) -> Floats:
    if len(set(right)) < 2:
        return otherwise
    return np.asarray(LogisticRegression(C=10, fit_intercept=False).fit(seen, right).coef_[0], np.float32)


class _Counting(PpOcr):
    """Counts the pieces that it is asked for, and reads each only once."""

    def __init__(self, network: Network, letters: Sequence[str]) -> None:
        super().__init__(network, letters)
        self.asked = 0
        self._read: dict[bytes, tuple[str, Floats]] = {}

    def letters(self, strip: Grey, expected: int = 0) -> tuple[str, Floats]:
        self.asked += 1
        if (key := strip.tobytes()) not in self._read:
            self._read[key] = super().letters(strip, expected)
        return self._read[key]


def _doubt(job: Job, quick: QuickReader, vocabulary: Vocabulary, lines: Sequence[tuple[Grey, str]]) -> float:
    strong, costs = _Counting.shipped(job.models), {}
    strips, truths = [strip for strip, _ in lines], [words(from_symbols(true)) for _, true in lines]
    for doubt in _DOUBTS:
        strong.asked = 0
        read = Cascade(quick, strong, vocabulary, doubt).read(strips, thorough=True)
        wrong = sum(map(Levenshtein.distance, (words(each.text) for each in read), truths))
        costs[doubt] = wrong + strong.asked / _READINGS_FOR_A_WORD
        job.report(
            f"ocr: doubt {doubt}: {strong.asked} read again, {wrong} of {sum(map(len, truths))} words wrong"
        )
    return min(costs, key=costs.__getitem__)


def _letter_weights(job: Job, reader: QuickReader, lines: Sequence[tuple[Grey, str]]) -> Floats:
    paths = list(reader.paths([darkness(strip, usual_width(strip)) for strip, _ in lines]))
    seen = np.concatenate([cues(path) for path in paths])
    right = np.concatenate([_right(symbols_of(p), true) for p, (_, true) in zip(paths, lines, strict=True)])
    weights = _fitted(seen, right, _UNFITTED)
    odds = 1 / (1 + np.exp(-seen @ weights))
    bands = np.digitize(odds, _BANDS)
    for band in np.unique(bands):
        among = bands == band
        job.report(
            f"ocr: {among.sum()} letters at odds of {odds[among].mean():.3f}: {right[among].mean():.3f} right"
        )
    return weights


def _right(read: str, true: str) -> NDArray[np.bool_]:
    """A letter that was missed is blamed on the next."""
    right = np.ones(len(read), bool)
    if read:
        right[[min(edit.src_pos, len(read) - 1) for edit in Levenshtein.editops(read, true)]] = False
    return right
