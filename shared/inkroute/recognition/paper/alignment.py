"""Rotation and scale between two marks, from matched keypoints (Chandra, section 3.2).

SIFT stands in for the thesis's SURF, which OpenCV does not ship, and RANSAC for MATLAB's
GeometricTransformEstimator.
"""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Descriptor, Floats

_MOST_KEYPOINTS = 300
_DISTINCT = 0.85
"""Lowe's ratio: a keypoint is matched if its nearest is this much nearer than the next."""
_TOLERANCE = 5.0
_LEAST_AGREEING = 4
_SCALES = (0.6, 1.7)
"""Figures have a standard size, so a transform that scales by more is a chance agreement."""


class Alignment(NamedTuple):
    """`transform` (2, 3) takes the query onto the sample, as `agreeing` of the `matched` keypoints say."""

    matched: int
    agreeing: int = 0
    transform: Floats | None = None


def keypoints(figure: NDArray[np.uint8]) -> tuple[Floats, NDArray[np.uint8]]:
    """The strongest SIFT keypoints: their x, y (n, 2) and their descriptors (n, 128)."""
    found, patterns = cv2.SIFT_create(_MOST_KEYPOINTS).detectAndCompute(figure, None)
    if not found:
        return np.zeros((0, 2), np.float32), np.zeros((0, 128), np.uint8)
    return cv2.KeyPoint_convert(found), patterns.astype(np.uint8)


def align(query: Descriptor, sample: Descriptor) -> Alignment:
    """Count the matched keypoints, and find the rotation, scale and shift that most of them agree on."""
    ours, theirs = _matches(query.detail["patterns"], sample.detail["patterns"])
    if len(ours) < _LEAST_AGREEING:
        return Alignment(len(ours))
    transform, agreeing = cv2.estimateAffinePartial2D(
        query.detail["points"][ours],
        sample.detail["points"][theirs],
        ransacReprojThreshold=_TOLERANCE,
        maxIters=500,
    )
    if transform is None or agreeing.sum() < _LEAST_AGREEING:
        return Alignment(len(ours))
    if not _SCALES[0] < np.hypot(*transform[0, :2]) < _SCALES[1]:
        return Alignment(len(ours))
    return Alignment(len(ours), int(agreeing.sum()), transform.astype(np.float32))


def _matches(ours: NDArray[np.uint8], theirs: NDArray[np.uint8]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of each side that are distinctly each other's nearest."""
    if not len(ours) or len(theirs) < 2:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    left, right = ours.astype(np.float32), theirs.astype(np.float32)
    squared = (left**2).sum(axis=1)[:, None] + (right**2).sum(axis=1) - 2 * left @ right.T
    rows, nearest = np.arange(len(left)), squared.argmin(axis=1)
    mutual, least = squared.argmin(axis=0)[nearest] == rows, squared[rows, nearest]
    squared[rows, nearest] = np.inf
    kept = mutual & (least < _DISTINCT**2 * squared.min(axis=1))
    return rows[kept], nearest[kept]
