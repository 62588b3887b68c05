"""From the network's cells to one box for each mark."""

import numpy as np

from inkroute.detection.learned.view import STRIDE
from inkroute.values import Box, Floats

_LEAST_VOTE = 0.02
_MOST_CELLS = 1500
_MOST_MARKS = 50
_AGREEING = 0.55
_SAME_MARK = 0.35
_PART_OF_MARK = 0.7


def same_mark(first: Box, second: Box) -> bool:
    """Whether two boxes of one kind overlap too much to be two marks."""
    nested = first.overlap(second) >= _PART_OF_MARK * min(first.area, second.area)
    return nested or first.iou(second) >= _SAME_MARK


def merged_boxes(scores: Floats, distances: Floats, least: float) -> list[tuple[Floats, float]]:
    """The marks of one kind as (x0, y0, x1, y1) in the view's pixels, with their scores, best first.

    `scores` is (rows, columns), and `distances` (4, rows, columns) from each cell's centre to the left,
    top, right and bottom edges. The best cell's box is averaged with those that agree with it (box
    voting, Gidaris and Komodakis 2015), and then removes those that overlap it or lie mostly inside it.
    """
    # Cells below `least` still vote, so that a box does not depend on the threshold.
    voters = np.flatnonzero(scores >= _LEAST_VOTE)
    order = voters[np.argsort(-scores.flat[voters], kind="stable")[:_MOST_CELLS]]
    rows, columns = np.unravel_index(order, scores.shape)
    centres = (np.column_stack([columns, rows]) + 0.5) * STRIDE
    reach, votes = distances[:, rows, columns].T, scores[rows, columns]
    boxes = np.hstack([centres - reach[:, :2], centres + reach[:, 2:]])
    marks: list[tuple[Floats, float]] = []
    while len(boxes) and float(votes[0]) >= least and len(marks) < _MOST_MARKS:
        areas = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1) + 1e-6
        sides = np.minimum(boxes[:, 2:], boxes[0, 2:]) - np.maximum(boxes[:, :2], boxes[0, :2])
        common = np.prod(sides.clip(0), axis=1)
        common[0] = areas[0]
        overlap = common / (areas + areas[0] - common)
        marks.append((np.average(boxes, 0, votes**3 * (overlap >= _AGREEING)), float(votes[0])))
        others = (overlap < _SAME_MARK) & (common < _PART_OF_MARK * np.minimum(areas, areas[0]))
        boxes, votes = boxes[others], votes[others]
    return marks
