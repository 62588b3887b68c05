"""The default detector: one small network finds logos, seals and signatures, and which way is up."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.detection.learned.boxes import merged_boxes
from inkroute.detection.learned.view import as_batch, shrunk, whitened
from inkroute.imaging import to_grey
from inkroute.models import Models
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Detection, Floats, Pixels

_WORTH_TURNING = 0.5
_SURELY_UPRIGHT = 0.6


@dataclass(frozen=True)
class _Reading:
    """The network's answer for a view that was given `turns` quarter turns."""

    turns: int
    size: tuple[int, int]
    scores: Floats
    distances: Floats
    turn_odds: Floats
    """How likely it is that each number of further turns stands the sheet upright."""


class LearnedDetector:
    thresholds: Mapping[Kind, float] = {"logo": 0.5, "seal": 0.5, "signature": 0.5}

    def __init__(self, models: Models) -> None:
        self._network = models.network("detector.onnx")

    def detect(self, pixels: Pixels, min_score: float | None = None) -> list[Detection]:
        """The marks on a page, best first; without `min_score`, at `thresholds`."""
        reading = self._read_upright(whitened(shrunk(pixels)))
        height, width = pixels.shape[:2]
        found = []
        for kind, scores, distances in zip(KINDS, reading.scores, reading.distances, strict=True):
            least = self.thresholds[kind] if min_score is None else min_score
            for corners, score in merged_boxes(scores, distances, least):
                shares = _turned_back(np.clip(corners / (reading.size * 2), 0, 1), reading.turns)
                box = Box(*(round(value) for value in shares * (width, height, width, height)))
                if box.area:
                    found.append(Detection(kind, box, score, reading.turns))
        return sorted(found, key=lambda detection: -detection.score)

    def _read_upright(self, view: Pixels) -> _Reading:
        """A turn is kept only when a second look confirms it, since a wrong one spoils every crop."""
        first = latest = self._read(view, 0)
        tried = {0}
        while latest.turn_odds[0] < _WORTH_TURNING:
            turns = (latest.turns + int(latest.turn_odds.argmax())) % 4
            if turns in tried:
                break
            tried.add(turns)
            latest = self._read(view, turns)
        return latest if latest.turn_odds[0] >= _SURELY_UPRIGHT else first

    def _read(self, view: Pixels, turns: int) -> _Reading:
        view = np.ascontiguousarray(np.rot90(view, turns))
        batch = as_batch(view)
        logits, distances, turn_logits = (output[0] for output in self._network(batch))
        scores = 0.5 + 0.5 * np.tanh(logits / 2)
        return _Reading(turns, view.shape[1::-1], scores, distances, _vote(turn_logits, batch[0]))


def _vote(logits: Floats, pixels: Pixels) -> Floats:
    """The odds of each turn, from the mean logits of the cells that hold ink. A blank sheet is upright."""
    inked = (to_grey(pixels) > 85).view(np.uint8) * np.uint8(255)
    weights = np.minimum(cv2.resize(inked, logits.shape[:0:-1], interpolation=cv2.INTER_AREA) / 25, 1)
    if weights.sum() < 2:
        return np.array([1, 0, 0, 0], np.float32)
    mean = (logits * weights).sum(axis=(1, 2)) / weights.sum()
    odds = np.exp(mean - mean.max())
    return odds / odds.sum()


def _turned_back(shares: Floats, turns: int) -> Floats:
    """A box on `np.rot90(page, turns)` as a box on the page; both in shares of the sides."""
    for _ in range(turns):
        x0, y0, x1, y1 = shares
        shares = np.array([1 - y1, x0, 1 - y0, x1])
    return shares
