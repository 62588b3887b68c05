"""The odds of a cut: the mean of a logistic regression and boosted trees, stored as plain arrays.

The trees fit the kinds of mail that they have seen, and the regression holds up better on other kinds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inkroute.errors import SetupError
from inkroute.models import Packed
from inkroute.splitting.features import Features

Array = NDArray[Any]
FURTHEST = 4
"""Standardised features are clipped here, so that no odd value decides a cut alone."""


@dataclass(frozen=True, eq=False)
class Classifier(Packed):
    """The arrays of the trees are (trees, nodes). A leaf is its own `left` and `right`."""

    names: Array
    centre: Array
    spread: Array
    weights: Array
    bias: Array
    feature: Array
    threshold: Array
    left: Array
    right: Array
    value: Array

    def log_odds(self, gaps: Sequence[Features]) -> Array:
        """One number for each gap; above 0, a cut is the likelier. Features newer than it are ignored."""
        names = self.names.tolist()
        if gaps and not gaps[0].keys() >= set(names):
            raise SetupError(
                "models_damaged", "The cutter was trained by a later release. Train it again with this one."
            )
        return self.of_rows(np.array([[gap[name] for name in names] for gap in gaps]).reshape(-1, len(names)))

    def of_rows(self, rows: Array) -> Array:
        """The same for a matrix whose columns are `names`."""
        linear = np.clip((rows - self.centre) / self.spread, -FURTHEST, FURTHEST) @ self.weights
        rows, tree = rows.astype(np.float32), np.arange(len(self.value))
        node = np.zeros((len(rows), len(tree)), int)
        while (self.left[tree, node] != node).any():
            lower = np.take_along_axis(rows, self.feature[tree, node], 1) <= self.threshold[tree, node]
            node = np.where(lower, self.left[tree, node], self.right[tree, node])
        return (linear + self.value[tree, node].sum(axis=1) + self.bias) / 2
