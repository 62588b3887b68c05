"""The order in which people read the lines of a page."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from inkroute.values import Box


def reading_order(boxes: Sequence[Box]) -> list[int]:
    """The indices of upright line boxes: block after block, and within a block row after row.

    A recursive XY cut (Nagy and Seth 1984). The rows of a table stay rows; columns of prose and blocks
    that stand side by side, such as two addresses, are read one after the other.
    """
    if not boxes:
        return []
    height = median(box.height for box in boxes)
    ordered: list[int] = []
    waiting = [list(range(len(boxes)))]
    while waiting:
        group = waiting.pop()
        pieces = _columns(boxes, group, height) or _bands(boxes, group, height)
        if pieces:
            waiting += reversed(pieces)
        else:
            ordered += [i for row in rows(boxes, group) for i in row]
    return ordered


def rows(boxes: Sequence[Box], group: Sequence[int]) -> list[list[int]]:
    """The boxes that share a row, from top to bottom, and each row from left to right."""
    found: list[list[int]] = []
    for i in sorted(group, key=lambda i: boxes[i].y0 + boxes[i].y1):
        if found and same_row(boxes[found[-1][0]], boxes[i]):
            found[-1].append(i)
        else:
            found.append([i])
    return [sorted(row, key=lambda i: boxes[i].x0) for row in found]


def same_row(a: Box, b: Box) -> bool:
    return abs(a.y0 + a.y1 - b.y0 - b.y1) < min(a.height, b.height)


def _split(spans: list[tuple[int, int, int]], gap: float) -> list[list[int]]:
    """Groups the indices of (start, end, index) spans that are less than `gap` apart."""
    groups: list[list[int]] = []
    reach = float("-inf")
    for start, end, index in sorted(spans):
        if start - reach >= gap:
            groups.append([])
        groups[-1].append(index)
        reach = max(reach, end)
    return groups


def _bands(boxes: Sequence[Box], group: list[int], height: float) -> list[list[int]]:
    bands = _split([(boxes[i].y0, boxes[i].y1, i) for i in group], 0.6 * height)
    return bands if len(bands) > 1 else []


def _columns(boxes: Sequence[Box], group: list[int], height: float) -> list[list[int]]:
    """The group's columns, unless they are those of a table or of labels and their values."""
    columns = _split([(boxes[i].x0, boxes[i].x1, i) for i in group], height)
    if len(columns) < 2:
        return []
    if all(len(c) > 2 and median(boxes[i].width for i in c) > 12 * height for c in columns):
        return columns
    if _bands(boxes, group, height):
        return []
    if len(columns) == 2 and all(
        len(c) > 2 and median(boxes[i].width for i in c) > 5 * height for c in columns
    ):
        return columns
    for cut in range(1, len(columns)):
        left, right = ([i for column in side for i in column] for side in (columns[:cut], columns[cut:]))
        paired = _paired([boxes[i] for i in left], [boxes[j] for j in right])
        if min(len(left), len(right)) > 1 and 2 * paired < len(left):
            return [left, right]
    return []


def _paired(left: list[Box], right: list[Box]) -> int:
    """How many of the left boxes are level with one on the right."""
    a, b = np.array(left)[:, None, 1::2], np.array(right)[None, :, 1::2]
    lower = np.minimum(a[..., 1] - a[..., 0], b[..., 1] - b[..., 0])
    return int((2 * np.abs((a - b).sum(axis=2)) < lower).any(axis=1).sum())
