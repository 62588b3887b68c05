"""A support vector machine with a Gaussian kernel, run from arrays. `training.paper.svm` fits it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats

_ROWS_AT_ONCE = 1024
_LEAST_PROBABILITY = 1e-6


def gaussian_kernel(left: Floats, right: Floats, gamma: float) -> Floats:
    """exp(-gamma |l - r|^2) for each row of `left` (n, d) and each of `right` (m, d), as (n, m)."""
    kernel = left @ right.T
    kernel *= 2
    kernel -= np.einsum("ij,ij->i", left, left)[:, None]
    kernel -= np.einsum("ij,ij->i", right, right)
    kernel *= gamma
    return np.exp(kernel, out=kernel)


@dataclass(frozen=True, eq=False)
class GaussianSvm:
    """A one-against-one SVM: a binary machine for each pair of classes, in `np.triu_indices` order.

    The shared support vectors are quantised to bytes: `low + step * codes`. `weights` (vectors, pairs)
    and `bias` (pairs,) include Platt's sigmoid, so each machine gives the log-odds of its later class.
    """

    classes: NDArray[Any]
    codes: NDArray[np.uint8]
    low: Floats
    step: Floats
    weights: Floats
    bias: Floats
    gamma: Floats

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]], prefix: str = "") -> "GaussianSvm":
        return cls(**{field.name: arrays[prefix + field.name] for field in fields(cls)})

    def to_arrays(self, prefix: str = "") -> dict[str, Any]:
        """For `np.savez_compressed`; a prefix lets the file hold other things too."""
        return {prefix + field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def _support(self) -> Floats:
        return self.low + self.step * self.codes

    def probabilities(self, features: NDArray[Any]) -> Floats:
        """(n, d) features to (n, classes) rows that sum to 1, in the order of `classes`.

        The pairs are coupled in closed form, after Price, Knerr, Personnaz and Dreyfus (1995).
        """
        rows = np.asarray(features, np.float32).reshape(-1, self.codes.shape[1])
        log_odds = np.empty((len(rows), len(self.bias)))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            log_odds[part] = gaussian_kernel(rows[part], self._support, float(self.gamma)) @ self.weights
        limit = -np.log(_LEAST_PROBABILITY)
        odds = np.exp(np.clip(log_odds + self.bias, -limit, limit))
        count = len(self.classes)
        earlier, later = np.triu_indices(count, 1)
        against = np.zeros((len(rows), count, count))
        against[:, earlier, later], against[:, later, earlier] = odds, 1 / odds
        coupled = 1 / (1 + against.sum(axis=2))
        return (coupled / coupled.sum(axis=1, keepdims=True)).astype(np.float32)

    def predict(self, features: NDArray[Any]) -> NDArray[Any]:
        """The likeliest of `classes` for each row."""
        return self.classes[self.probabilities(features).argmax(axis=1)]
