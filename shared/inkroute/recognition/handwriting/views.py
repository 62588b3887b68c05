"""The standard pictures of a signature."""

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.recognition.pose import Ink, Pose, at_full_strength, draw, scaling, to_middle
from inkroute.strokes.ink import stroke_width

_SHAPE = (64, 192)

_SPREAD = (46.0, 12.0)
_MOST_STRETCH = 2.5
_WORKING_SIDE = 120
_NEAR = 2.5
"""Pixels at the working size within which ink runs along the outline."""
_ENCIRCLED = 2 / 3
"""The share of the outline that a loop covers. An underline covers half at most."""
_LEAST_INSIDE = 1 / 3


def view(ink: Ink, level: bool) -> Ink:
    """The signature centred and stretched to a standard spread; with `level`, along its main axis."""
    pose = Pose.of(ink)
    angle = pose.angle if level else 0
    across, down = np.divide(_SPREAD, pose.spread(angle))
    stretch = scaling(min(across, down * _MOST_STRETCH), min(down, across * _MOST_STRETCH))
    # Drawn at twice the size, because area shrinking cannot follow an uneven stretch.
    large = (2 * _SHAPE[0], 2 * _SHAPE[1])
    drawn = draw(ink, to_middle(large) @ scaling(2) @ stretch @ pose.centred(angle), large)
    return at_full_strength(cv2.resize(drawn, _SHAPE[::-1], interpolation=cv2.INTER_AREA))


def views(ink: Ink) -> Ink:
    """(2, 64, 192): levelled, which undoes any turn, and as written, for a signature with no clear axis."""
    return np.stack([view(ink, level=True), view(ink, level=False)])


def without_loop(ink: Ink) -> Ink:
    """The ink less the stroke that runs round its convex hull, if it has one and enough lies inside.

    Many signers draw such a loop, and it outweighs the name.
    """
    scale = min(_WORKING_SIDE / np.sqrt(ink.size), 1)
    small = resized(ink, scale) > 40
    points = cv2.findNonZero(small.view(np.uint8))
    if points is None:
        return ink
    outline = cv2.polylines(np.zeros(small.shape, np.uint8), [cv2.convexHull(points)], True, 1)
    from_ink = cv2.distanceTransform((~small).view(np.uint8), cv2.DIST_L2, 3)
    if (from_ink[outline > 0] <= _NEAR).mean() < _ENCIRCLED:
        return ink
    from_outline = cv2.resize(cv2.distanceTransform(1 - outline, cv2.DIST_L2, 3), ink.shape[::-1])
    inside = ink * (from_outline > _NEAR + stroke_width(small))
    return inside if inside.sum() >= _LEAST_INSIDE * ink.sum() else ink
