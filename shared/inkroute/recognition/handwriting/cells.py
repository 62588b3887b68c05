"""The deformable comparison of two signatures' grids of learned features."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Descriptor, Floats

GRID = (8, 24)
CELL_LEVELS = np.float32(127)
"""A stored feature is a whole number up to this, where the network gave 1."""

_TRAVEL_SHARE = 0.5
"""Training has only the cost of travel to keep cells in place; here their order does half of that."""
_STRETCH_COST = 0.002
_JUMP_COST = 0.03

_rows, _columns = (index.ravel() for index in np.indices(GRID, np.float32))
TRAVEL_COST: Floats = (
    0.02 * np.subtract.outer(_rows, _rows) ** 2 + 0.005 * np.subtract.outer(_columns, _columns) ** 2
)
"""(cells, cells): what a cell pays for finding its like at another place."""
NEARBY_COST: Floats = _TRAVEL_SHARE * TRAVEL_COST
_KEPT_CELLS = 24


def fit(cells: Floats, weights: Floats, other_cells: Floats, other_weights: Floats) -> Floats:
    """How well one signature's cells find their like in each of n others, and theirs in it.

    `cells` is (views, 192, 64) unit rows and `weights` (views, 192), summing to 1; the others have
    a leading axis of n more. The result is (n,): the fit of the best view, at most 1.
    """
    gains = np.empty((GRID[1], GRID[1], 2, *other_weights.shape[:2]), np.float32)
    for number, (their_cells, their_weights) in enumerate(zip(other_cells, other_weights, strict=True)):
        likeness = their_cells @ cells.swapaxes(-1, -2)
        likeness -= NEARBY_COST
        # A cell may rise or sink freely within a column, so only the best row of each column is kept.
        own = likeness.reshape(len(cells), *GRID, -1).max(1).reshape(-1, GRID[1], *GRID)
        theirs = np.stack([cv2.transpose(view).reshape(*GRID, -1).max(0) for view in likeness])
        gains[:, :, 0, number] = np.einsum("vbrc,vrc->cbv", own, weights.reshape(-1, *GRID))
        gains[:, :, 1, number] = np.einsum(
            "vbrc,vrc->cbv", theirs.reshape(own.shape), their_weights.reshape(-1, *GRID)
        )
    return _best_path(gains).mean(0).max(1)


def _best_path(gains: Floats) -> Floats:
    """Dynamic time warping over (columns, counterpart columns, ...): writing keeps its order.

    A column may stall or skip one cheaply, so that a flourish can stretch. Any other jump, as
    over a first name that was left out, costs more.
    """
    total = gains[0]
    for column in gains[1:]:
        stretched = total - _STRETCH_COST
        reached = np.maximum(stretched, total.max(0) - _JUMP_COST)
        np.maximum(reached[1:], total[:-1], out=reached[1:])
        np.maximum(reached[2:], stretched[:-2], out=reached[2:])
        total = reached + column
    return total.max(0)


def sketch(descriptor: Descriptor) -> NDArray[np.uint8]:
    """The few cells that carry nearly all of the weight, for a quick comparison.

    (views, cells, 66) bytes: each one's features, then its place in the grid and its weight.
    """
    cells, weights = descriptor.detail["cells"], descriptor.detail["weights"]
    places = np.argsort(-weights, axis=1)[:, :_KEPT_CELLS]
    views = np.arange(len(cells))[:, None]
    kept = weights[views, places]
    levels = np.round(255 * kept / np.maximum(kept[:, :1], 1e-9))
    return np.dstack([cells[views, places].view(np.uint8), places.astype(np.uint8), levels.astype(np.uint8)])


def rough_fit(query: NDArray[np.uint8], others: NDArray[np.uint8]) -> Floats:
    """`fit` of one sketch with n others, without the order of the columns."""
    fits = []
    # With the samples as the last axis of `likeness`, numpy takes its maxima many times faster.
    for own, theirs in zip(query, others.transpose(1, 2, 0, 3), strict=True):
        features, places, weights = _parts(own)
        their_features, their_places, their_weights = _parts(theirs)
        likeness = (features / CELL_LEVELS**2) @ their_features.reshape(-1, features.shape[1]).T
        likeness -= NEARBY_COST[places].take(their_places.ravel(), axis=1)
        likeness = likeness.reshape(len(places), *their_places.shape)
        fits.append(weights @ likeness.max(1) + (likeness.max(0) * their_weights).sum(0))
    return np.max(fits, axis=0) / 2


def _parts(cells: NDArray[np.uint8]) -> tuple[Floats, NDArray[np.uint8], Floats]:
    weights = cells[..., -1].astype(np.float32)
    weights /= np.maximum(weights.sum(0), 1)
    return cells[..., :-2].view(np.int8).astype(np.float32), cells[..., -2], weights
