"""The standard pictures of a logo or seal: the one that is stored, and the views for the shortlist."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.recognition.pose import (
    Ink,
    Pose,
    at_full_strength,
    draw,
    rotation,
    scaling,
    shift,
    to_middle,
)

VIEW_SHAPE = (64, 64)
VIEW_STEP = np.radians(15)

_STORED_SIDE = 176
_LONGEST_SIDE = 440
_BORDER = 6
_VIEW_SPREAD = 13.5
_MOST_STRETCH = 5


def stored_picture(ink: Ink, level: bool) -> Ink:
    """The mark alone at a standard area; with `level`, turned so that its main axis is horizontal."""
    pose = Pose.of(ink)
    transform = pose.centred(pose.angle if level else 0)
    points = cv2.findNonZero(cv2.compare(ink, 63, cv2.CMP_GT))
    if points is None:
        return np.zeros(VIEW_SHAPE, np.uint8)
    points = points.reshape(-1, 2)[:: len(points) // 4000 + 1] @ transform[:2, :2].T + transform[:2, 2]
    low, high = np.percentile(points, (0.1, 99.9), axis=0)
    size = high - low + 1
    scale = min(_STORED_SIDE / np.sqrt(size.prod()), _LONGEST_SIDE / size.max())
    width, height = np.ceil(size * scale).astype(int) + 2 * _BORDER
    transform = to_middle((height, width)) @ scaling(scale) @ shift(*-(low + high) / 2) @ transform
    return at_full_strength(draw(ink, transform, (height, width)))


def views(picture: Ink, angles: NDArray[np.float64]) -> Ink:
    """(angles, 64, 64): the mark stretched towards a round spread, then turned by each angle.

    Stretching commutes with turning, so one of these matches the first view of another imprint.
    """
    pose = Pose.of(picture)
    across = max(pose.across, pose.along / _MOST_STRETCH)
    stretch = rotation(pose.angle) @ scaling(_VIEW_SPREAD / pose.along, _VIEW_SPREAD / across)
    # Drawn once at twice the size, because area shrinking cannot follow an uneven stretch.
    large = (3 * VIEW_SHAPE[0], 3 * VIEW_SHAPE[1])
    drawn = draw(picture, to_middle(large) @ scaling(2) @ stretch @ pose.centred(pose.angle), large)
    round_ = at_full_strength(cv2.resize(drawn, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))
    centred = np.linalg.inv(to_middle(round_.shape))
    return np.stack([draw(round_, to_middle(VIEW_SHAPE) @ rotation(a) @ centred, VIEW_SHAPE) for a in angles])
