"""A quick likeness of signatures, from the few cells that carry nearly all of their weight."""

import numpy as np
from numpy.typing import NDArray

from inkroute.recognition.handwriting.cells import CELL_LEVELS, NEARBY_COST
from inkroute.values import Descriptor, Floats

_KEPT_CELLS = 24


def sketch(descriptor: Descriptor) -> NDArray[np.uint8]:
    """(views, cells, 66) bytes: each kept cell's features, then its place in the grid and its weight."""
    cells, weights = descriptor.detail["cells"], descriptor.detail["weights"]
    places = np.argsort(-weights, axis=1)[:, :_KEPT_CELLS]
    views = np.arange(len(cells))[:, None]
    kept = weights[views, places]
    levels = np.round(255 * kept / np.maximum(kept[:, :1], 1e-9))
    return np.dstack([cells[views, places].view(np.uint8), places.astype(np.uint8), levels.astype(np.uint8)])


def rough_fit(query: NDArray[np.uint8], others: NDArray[np.uint8]) -> Floats:
    """`cells.fit` of one sketch with n others, without the order of the columns."""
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
