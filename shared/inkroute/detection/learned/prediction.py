"""One pass of the network over a view, and what it says in the page's own pixels."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.common.imaging import cell_sums, to_grey
from inkroute.detection.learned.boxes import merged_boxes
from inkroute.detection.learned.packing import Packing, pack
from inkroute.detection.learned.view import SIDES_DIVIDE_BY, as_batch, turned
from inkroute.models import Network
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Detection, Floats, Pixels

_INK = 85  # of the network's input
_FULL_VOTE = 100  # pixels of ink in a cell


@dataclass(frozen=True, eq=False)
class Prediction:
    """The network's output for a view that was given `turns` quarter turns, and then had this `size`.

    `turn_probabilities` says how likely it is that each number of further turns stands the sheet upright.
    """

    turns: int
    size: tuple[int, int]
    packing: Packing
    scores: Floats
    distances: Floats
    turn_probabilities: Floats

    @property
    def doubt(self) -> float:
        """How likely it is that the view was not upright."""
        return float(self.turn_probabilities[1:].sum())

    def marks(self, kind: Kind, region: Box, least: float) -> list[Detection]:
        """The marks that score at least `least`, given that the view shows this `region` of the page."""
        plane, found = KINDS.index(kind), []
        for edges, score in merged_boxes(self.scores[plane], self.distances[plane], least):
            shares = np.clip(self.packing.unpacked(edges) / (self.size * 2), 0, 1).astype(np.float32)
            x0, y0, x1, y1 = turned(shares, -self.turns).tolist()
            left, right = (region.x0 + round(x * region.width) for x in (x0, x1))
            top, bottom = (region.y0 + round(y * region.height) for y in (y0, y1))
            if right > left and bottom > top:
                found.append(Detection(kind, Box(left, top, right, bottom), score, self.turns))
        return found


def predict(network: Network, view: Pixels, turns: int) -> Prediction:
    view = np.ascontiguousarray(np.rot90(view, turns))
    packed, packing = pack(view)
    batch = as_batch(packed)
    logits, distances, turn_logits = (output[0] for output in network(batch))
    scores = 0.5 + 0.5 * np.tanh(logits / 2)  # the logistic function, without overflow
    size = (view.shape[1], view.shape[0])
    return Prediction(turns, size, packing, scores, distances, _vote(turn_logits, batch[0]))


def _vote(logits: Floats, darkness: Pixels) -> Floats:
    """Each turn's probability, from the mean logits of the cells that hold ink. A blank sheet is upright."""
    inked = cv2.threshold(to_grey(darkness), _INK, 1, cv2.THRESH_BINARY)[1]
    weights = np.minimum(cell_sums(inked, SIDES_DIVIDE_BY) / _FULL_VOTE, 1)
    if weights.sum() < 2:
        return np.array([1, 0, 0, 0], np.float32)
    mean = (logits * weights).sum(axis=(1, 2)) / weights.sum()
    odds = np.exp(mean - mean.max())
    return odds / odds.sum()
