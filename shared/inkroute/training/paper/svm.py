"""Fitting a `GaussianSvm` with scikit-learn."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.svm import SVC

from inkroute.common.svm import GaussianSvm, gaussian_kernel
from inkroute.errors import InputError
from inkroute.values import Floats

_FOLDS = 3
_PENALTY = 10.0


def fit_svm(features: NDArray[Any], labels: NDArray[Any], gamma: float | None = None) -> GaussianSvm:
    """Fit (n, d) features to (n,) labels, numbers or strings. The result is deterministic.

    Without `gamma`, the kernel's width follows the spread of the features. The kernel matrix is held
    in memory, which is many times quicker than libsvm's own: 10,000 rows need about 2 GB.
    """
    features, labels = np.asarray(features, np.float32), np.asarray(labels)
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) < 2 or counts.min() < _FOLDS:
        found = dict(zip(classes.tolist(), counts.tolist(), strict=True))
        raise InputError(
            "too_few_examples",
            f"A classifier needs {_FOLDS} examples each of two classes or more, and there are {found}. "
            "Label more data, or raise --effort.",
        )
    # Rounded before fitting, so that the stored support vectors are exactly the fitted ones.
    low, step = features.min(axis=0), np.maximum(np.ptp(features, axis=0) / 255, np.float32(1e-12))
    codes = np.rint((features - low) / step).astype(np.uint8)
    features = low + step * codes
    gamma = gamma or 1 / max(float(features.var(axis=0).sum()), 1e-12)
    pairs = list(combinations(classes, 2))
    weights, bias = np.zeros((len(labels), len(pairs)), np.float32), np.zeros(len(pairs), np.float32)
    for pair, (earlier, later) in enumerate(pairs):
        rows = np.flatnonzero((labels == earlier) | (labels == later))
        kernel = gaussian_kernel(features[rows], features[rows], gamma)
        weights[rows, pair], bias[pair] = _fit_log_odds(kernel, labels[rows] == later)
    used = weights.any(axis=1)
    return GaussianSvm(classes, codes[used], low, step, weights[used], bias, np.array(gamma, np.float32))


def _fit_log_odds(kernel: Floats, wanted: NDArray[np.bool_]) -> tuple[NDArray[Any], float]:
    """A weight for each row and a bias, scaled by Platt's sigmoid fitted on held-out margins."""
    machine = SVC(C=_PENALTY, kernel="precomputed")
    margins = cross_val_predict(
        machine, kernel, wanted, cv=StratifiedKFold(_FOLDS), method="decision_function"
    )
    sigmoid = LogisticRegression(C=100).fit(margins[:, None], wanted)
    slope, offset = sigmoid.coef_.item(), sigmoid.intercept_.item()
    machine.fit(kernel, wanted)
    weights = np.zeros(len(wanted))
    weights[machine.support_] = slope * machine.dual_coef_[0]
    return weights, slope * machine.intercept_.item() + offset
