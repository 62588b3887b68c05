"""The default for words: a small reader gives letter probabilities, and every entry is aligned with them."""

import cv2
import numpy as np

from inkroute.models import Models
from inkroute.pruning.words.ink import upright_ink, vertical_moments
from inkroute.pruning.words.lexicon import Letters, Lexicon
from inkroute.pruning.words.spelling import ALPHABET
from inkroute.values import Candidate, Floats, Grey

_BLANK = 0
_CLASS_OF = np.zeros(128, np.intp)
_CLASS_OF[list(ALPHABET.encode())] = _CLASS_OF[list(ALPHABET.upper().encode())] = range(1, len(ALPHABET) + 1)
_FIRST_DIGIT = _CLASS_OF[ord("0")]
_ANY_DIGIT = np.log(0.02)
"""The reader has seen only generated digits, so any ink may be one with this probability."""
_LEAST_LIKELY = -12.0
"""The floor of a log-probability, so that one misspelt or misread letter cannot remove an entry."""
_MARGIN = 12.0
"""How far, in log-likelihood, an entry may fall short of the best and be kept."""
_WIDENING = 0.5
_SHORTFALL_PER_FRAME = 0.2
"""If the best entry falls this far below the greedy CTC path, no entry fits and nothing is pruned."""
HEIGHT = 32
_STRIDE = 4
"""Columns for each frame of the reader's output."""
_PADDING = 4

_REACH = 2.5
"""Standard deviations of the ink that are kept above and below its centre."""
_COLUMNS_PER_STROKE = 7.5
_WIDEST = 1200


def alignment_scores(frames: Floats, letters: Letters) -> Floats:
    """(spellings,): the log-probability of each one's best CTC path (Graves et al., 2006).

    `frames` is (time, blank and ALPHABET). A spelling too long for the frames gets minus infinity.
    """
    classes = _CLASS_OF[letters]
    length, count = classes.shape
    # A doubled letter needs a blank between its halves.
    doubled = np.where(classes[1:] == classes[:-1], np.float32(-np.inf), np.float32(0))
    in_letter = np.full((length, count), -np.inf, np.float32)
    in_gap = np.full((length + 1, count), -np.inf, np.float32)
    in_gap[0] = 0
    for frame in frames:
        arriving = np.maximum(in_letter, in_gap[:-1])
        np.maximum(arriving[1:], in_letter[:-1] + doubled, out=arriving[1:])
        np.maximum(in_gap[1:], in_letter, out=in_gap[1:])
        in_gap += frame[_BLANK]
        in_letter = arriving + frame.take(classes)
    return np.maximum(in_letter[-1], in_gap[-1])


class ReadingPruner:
    def __init__(self, models: Models) -> None:
        self._network = models.network("reader.onnx")

    def read(self, word: Grey) -> Floats:
        """(time, blank and ALPHABET) log-probabilities."""
        frames = self._network(to_strip(upright_ink(word))[None, None])[0][0]
        inked = np.logaddexp.reduce(frames[:, _BLANK + 1 :], axis=1, keepdims=True)
        frames[:, _FIRST_DIGIT:] = np.maximum(frames[:, _FIRST_DIGIT:], inked + _ANY_DIGIT)
        return np.maximum(frames, _LEAST_LIKELY)

    def prune(self, word: Grey, lexicon: Lexicon) -> list[Candidate]:
        """Keeps the entries near the best; more of them, the worse the best explains the ink."""
        frames = self.read(word)
        fits = lexicon.fits(lambda letters: alignment_scores(frames, letters))
        best = float(fits.max(initial=-np.inf))
        shortfall = float(frames.max(axis=1).sum()) - best
        if shortfall > _MARGIN + _SHORTFALL_PER_FRAME * len(frames):
            return lexicon.candidates(fits, np.inf)
        return lexicon.candidates(fits, best - _MARGIN - _WIDENING * shortfall)


def to_strip(ink: Floats) -> Floats:
    """Resize `upright_ink` to (HEIGHT, width). The width follows the number of strokes, as letters do."""
    centre, spread = vertical_moments(ink)
    reach = round(_REACH * spread)
    padded = np.pad(ink, ((reach, reach + 1), (0, 0)))
    band = padded[round(centre) : round(centre) + 2 * reach]
    strokes = np.diff((band > 0.4).astype(np.int8), axis=1, prepend=0).clip(0).sum(axis=1)
    by_strokes = _COLUMNS_PER_STROKE * max(np.percentile(strokes, 90), 1)
    by_shape = ink.shape[1] * HEIGHT / len(band)
    width = int(np.clip(by_strokes**0.6 * by_shape**0.4, 2 * _STRIDE, _WIDEST))
    strip = cv2.resize(band, (width, HEIGHT), interpolation=cv2.INTER_AREA)
    return np.pad(strip, ((0, 0), (_PADDING, _PADDING)))
