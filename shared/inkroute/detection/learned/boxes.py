"""From the network's cells to one box for each mark."""

import numpy as np

from inkroute.detection.learned.suppression import NESTED_SHARE, SAME_MARK_IOU
from inkroute.detection.learned.view import STRIDE
from inkroute.values import Floats

_LEAST_VOTE = 0.02
_AGREEING_IOU = 0.55
_FAINT, _MOST_FAINT = 0.2, 30
"""Noise can give hundreds of boxes that score less than this. No box that scores more is ever dropped."""


def merged_boxes(scores: Floats, distances: Floats, least: float) -> list[tuple[Floats, float]]:
    """The marks of one kind as (x0, y0, x1, y1) in the view's pixels, with their scores, best first.

    `scores` is (rows, columns), and `distances` (4, rows, columns) from each cell's centre to the left,
    top, right and bottom edges. The best cell's box is averaged with those that agree with it (box
    voting, Gidaris and Komodakis 2015), and then removes those that overlap it or lie mostly inside it.
    Unlike there, each edge is voted on apart, and the cells nearest to it count most.
    """
    if scores.max() < least:
        return []
    # Cells below `least` still vote, so that a box does not depend on the threshold.
    voters = np.flatnonzero(scores >= _LEAST_VOTE)
    order = voters[np.argsort(-scores.flat[voters], kind="stable")]
    rows, columns = np.unravel_index(order, scores.shape)
    centres = (np.array([columns, rows]) + 0.5) * STRIDE
    reach, votes = distances[:, rows, columns], scores[rows, columns]
    boxes = np.concatenate([centres - reach[:2], centres + reach[2:]])
    areas = (reach[0] + reach[2]) * (reach[1] + reach[3]) + 1e-6
    weights = (votes / (reach + STRIDE)) ** 2
    weighted, left, best = boxes * weights, np.ones(len(votes), bool), 0
    marks: list[tuple[Floats, float]] = []
    while len(votes) and left[best] and (score := float(votes[best])) >= least:
        if score < _FAINT and len(marks) >= _MOST_FAINT:
            break
        box = boxes[:, best]
        for _ in range(2):
            common, area = _common_areas(box, boxes)
            agreeing = left & (common >= _AGREEING_IOU * (area + areas - common))
            agreeing[best] = True
            box = (weighted @ agreeing) / (weights @ agreeing)
        marks.append((box, score))
        common, area = _common_areas(box, boxes)
        left &= common < np.minimum(
            SAME_MARK_IOU * (area + areas - common), NESTED_SHARE * areas.clip(max=area)
        )
        left[best] = False
        best = int(left.argmax())
    return marks


def _common_areas(box: Floats, boxes: Floats) -> tuple[Floats, float]:
    """The area that `box` shares with each of the (4, n) `boxes`, and its own."""
    x0, y0, x1, y1 = box.tolist()
    width, height = np.maximum(np.minimum(boxes[2:], box[2:, None]) - np.maximum(boxes[:2], box[:2, None]), 0)
    return width * height, (x1 - x0) * (y1 - y0) + 1e-6
