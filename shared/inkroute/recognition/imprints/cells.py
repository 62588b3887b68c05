"""A quick likeness of logos and seals, from a grid of learned features over each view."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats

Cells = NDArray[np.uint8]
"""(views, cells, n + 1) bytes: each cell's features, then its weight."""

_LEVELS = np.float32(127)
_VIEWS_TRIED = 3
"""The vectors know the angle of a round seal only roughly."""

_AT_ONCE = 8
"""Other marks, so that the work stays in the processor's cache."""

_rows, _columns = (index.ravel() for index in np.indices((8, 8), np.float32))
TRAVEL_COST: Floats = 0.025 * (
    np.subtract.outer(_rows, _rows) ** 2 + np.subtract.outer(_columns, _columns) ** 2
)
"""(cells, cells): what a cell pays for finding its like at another place."""


def packed(features: Floats, weights: Floats) -> Cells:
    """From the network's unit features (views, cells, n) and weights (views, cells)."""
    levels = np.round(255 * weights / np.maximum(weights.max(1, keepdims=True), 1e-9))
    return np.dstack([np.round(features * _LEVELS).astype(np.int8).view(np.uint8), levels.astype(np.uint8)])


def rough_fit(views: Cells, others: Cells, nearness: Floats) -> Floats:
    """How well a mark's cells find their like nearby in each of n others, and theirs in it; at most 1.

    `others` holds one view of each. `nearness` is (views, n), and chooses the views to try on each.
    """
    (features, weights), (their_features, their_weights) = _unpacked(views), _unpacked(others)
    tried = np.argsort(-nearness, axis=0)[:_VIEWS_TRIED]
    fits = []
    for start in range(0, len(others), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        likeness = features[tried[:, some]] @ their_features[some].swapaxes(1, 2)
        likeness -= TRAVEL_COST
        # numpy takes maxima across rows many times faster than along them.
        rows = likeness.reshape(-1, len(TRAVEL_COST))
        own = cv2.transpose(rows).max(0).reshape(likeness.shape[:3]) * weights[tried[:, some]]
        fits.append((own + likeness.max(2) * their_weights[some]).sum(2).max(0) / 2)
    return np.concatenate(fits)


def _unpacked(cells: Cells) -> tuple[Floats, Floats]:
    features, weights = cells[..., :-1].view(np.int8).astype(np.float32), cells[..., -1].astype(np.float32)
    return features / _LEVELS, weights / np.maximum(weights.sum(1, keepdims=True), 1)
