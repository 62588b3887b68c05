"""Vectors as one gallery should see them: what most of its samples share counts for little."""

import numpy as np

from inkroute.values import Floats

_SHRINKAGE = 0.4
"""Of the mean variance, added in every direction, so that one which no sample takes is not blown up."""


class Whitening:
    """PCA whitening (Jegou and Chum, 2012), fitted on (samples, dimensions) unit rows.

    Without it, a crowd of similar designs fills the shortlist of any mark that is faintly like them.
    """

    def __init__(self, vectors: Floats) -> None:
        self._mean = vectors.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov(vectors, rowvar=False))
        self._axes = (axes / np.sqrt(variances + _SHRINKAGE * variances.mean() + 1e-9)).astype(np.float32)

    def __call__(self, vectors: Floats) -> Floats:
        """Unit rows again."""
        whitened = (vectors - self._mean) @ self._axes
        return whitened / np.maximum(np.linalg.norm(whitened, axis=-1, keepdims=True), np.float32(1e-9))
