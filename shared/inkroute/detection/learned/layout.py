"""How likely a mark is in a place, by the ink around it: a signature ends a letter, and a note does not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.detection.learned.inspection import Candidate
from inkroute.detection.learned.patches import within
from inkroute.detection.learned.view import turned
from inkroute.names import KINDS
from inkroute.values import Floats, Pixels

LAYOUT_FILE = "layout.npz"
FEATURE_COUNT = 31

_INK = 200
# In the pixels of a view.
_SCANNER_EDGE = 12
_BANDS = ((0, 12), (12, 32), (32, 90))  # from a box: the next line, the two after it, and a paragraph
_LEFT = np.array([7, 10, 13, 19, 25])  # the features that are followed by their twin on the right


@dataclass(frozen=True, eq=False)
class LayoutModel:
    """For each of KINDS, a perceptron with one hidden layer, from `layout_features` to a logit."""

    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def judged(self, candidates: Sequence[Candidate], features: Floats) -> list[Candidate]:
        """The candidates with their `layout` set. `features` has a row for each."""
        judged = []
        for candidate, row in zip(candidates, features, strict=True):
            kind = KINDS.index(candidate.proposal.kind)
            units = np.maximum(row @ self.hidden[kind] + self.hidden_bias[kind], 0)
            logit = units @ self.output[kind] + self.output_bias[kind]
            judged.append(replace(candidate, layout=float(logit)))
        return judged


def layout_features(view: Pixels, candidates: Sequence[Candidate]) -> Floats:
    """A row for each candidate: its place and size on the upright page, and how much ink lies where."""
    if not candidates:
        return np.empty((0, FEATURE_COUNT), np.float32)
    turns = candidates[0].proposal.turns
    ink = cv2.threshold(np.rot90(to_grey(view), turns), _INK, 1, cv2.THRESH_BINARY_INV)[1]
    ink[:_SCANNER_EDGE] = ink[-_SCANNER_EDGE:] = ink[:, :_SCANNER_EDGE] = ink[:, -_SCANNER_EDGE:] = 0
    sums, sides = cv2.integral(ink), ink.shape[::-1] * 2
    shares = np.array([turned(within(each.proposal.box, each.page), turns) for each in candidates])
    boxes = shares * sides
    x0, y0, x1, y1 = np.clip(_regions(boxes).T, 0, np.reshape(sides, (4, 1, 1))).astype(int)
    counts = sums[y1, x1] - sums[y0, x1] - sums[y1, x0] + sums[y0, x0]
    densities = np.sqrt(counts / np.maximum((x1 - x0) * (y1 - y0), 1))
    across, down = (shares[:, :2] + shares[:, 2:]).T / 2
    place = [across, down, abs(across - 0.5), *np.log1p(boxes[:, 2:] - boxes[:, :2]).T]
    return np.vstack([place, counts[:4] / (sums[-1, -1] + 1), densities[4:]]).T.astype(np.float32)


def mirrored(features: Floats) -> Floats:
    """A row of `layout_features` as it would be if left and right were exchanged."""
    row = features.copy()
    row[0] = 1 - row[0]
    row[_LEFT], row[_LEFT + 1] = features[_LEFT + 1], features[_LEFT]
    return row


def _regions(boxes: Floats) -> Floats:
    """(boxes, regions, 4): all that is above, below, left and right of each box; then what is near it."""
    regions = []
    for x0, y0, x1, y1 in boxes.tolist():
        far = math.inf
        own = [(0, 0, far, y0), (0, y1, far, far), (0, 0, x0, far), (x1, 0, far, far)]
        own += [(x0, y0, x1, y1), (0, y0, x0, y1), (x1, y0, far, y1), (0, 0, far, far)]
        for start, end in _BANDS:
            own += [(x0 - 2 * end, y0, x0 - 2 * start, y1), (x1 + 2 * start, y0, x1 + 2 * end, y1)]
            for left, right in ((x0, x1), (0, far)):
                own += [(left, y0 - end, right, y0 - start), (left, y1 + start, right, y1 + end)]
        regions.append(own)
    return np.array(regions, np.float32)
