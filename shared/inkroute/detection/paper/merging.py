"""Joining the pieces of one mark (Chandra, section 3.1.3)."""

from collections.abc import Iterable

from inkroute.values import Box, Detection


def merged(detections: Iterable[Detection], reach: float) -> list[Detection]:
    """Replace boxes of one kind that nest, overlap or lie within `reach` pixels by their hull.

    The hull has the best score of its pieces. The result is best first.
    """
    marks: list[Detection] = []
    for mark in detections:
        while near := [
            each for each in marks if each.kind == mark.kind and _gap(each.box, mark.box) <= reach
        ]:
            marks = [each for each in marks if each not in near]
            mark = _hull([mark, *near])
        marks.append(mark)
    return sorted(marks, key=lambda mark: -mark.score)


def _gap(first: Box, second: Box) -> int:
    return max(first.x0 - second.x1, second.x0 - first.x1, first.y0 - second.y1, second.y0 - first.y1)


def _hull(pieces: list[Detection]) -> Detection:
    x0, y0, x1, y1 = zip(*(piece.box for piece in pieces), strict=True)
    box = Box(min(x0), min(y0), max(x1), max(y1))
    return Detection(pieces[0].kind, box, max(piece.score for piece in pieces))
