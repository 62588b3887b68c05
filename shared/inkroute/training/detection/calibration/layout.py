"""Fits the layout model: where on real pages the detector's proposals are true marks."""

import warnings
import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from inkroute.detection.learned.layout import FEATURE_COUNT, LayoutModel, mirrored
from inkroute.names import KINDS, Kind
from inkroute.training.detection.calibration.pages import InspectedPage
from inkroute.training.detection.calibration.regression import truth_of
from inkroute.values import Floats

_PLACED: tuple[Kind, ...] = ("logo", "signature")
"""A seal is pressed anywhere, so a model of its place learns only which set a page is from."""

_FOLDS, _UNITS, _PENALTY = 5, 16, 10
_LEAST_SCORE = 0.1
_FEWEST = 20  # true and false examples, each


def fitted_layout(
    pages: Sequence[InspectedPage], held_out: Sequence[InspectedPage]
) -> tuple[LayoutModel, list[InspectedPage]]:
    """The mean of a model for each fold of `pages`; and `held_out`, judged by models that never saw them."""
    models = [_fitted([page for page in pages if _fold(page) != fold]) for fold in range(_FOLDS)]
    mean = LayoutModel(
        np.concatenate([each.hidden for each in models], -1),
        np.concatenate([each.hidden_bias for each in models], -1),
        np.concatenate([each.output for each in models], -1) / _FOLDS,
        np.mean([each.output_bias for each in models], 0),
    )
    judges = [mean if page.generated else models[_fold(page)] for page in held_out]
    return mean, [
        replace(page, candidates=judge.judged(page.candidates, page.layouts))
        for page, judge in zip(held_out, judges, strict=True)
    ]


def _fold(page: InspectedPage) -> int:
    """Pages with one letterhead share a layout, so they share a fold."""
    letterhead = next((each.family for each in page.labels if each.kind == "logo" and each.family), None)
    return zlib.crc32(str(letterhead or page.source).encode()) % _FOLDS


def _fitted(pages: Sequence[InspectedPage]) -> LayoutModel:
    layers = zip(*(_perceptron(pages, kind) for kind in KINDS), strict=True)
    return LayoutModel(*(np.array(each, np.float32) for each in layers))


def _perceptron(pages: Sequence[InspectedPage], kind: Kind) -> tuple[Floats, Floats, Floats, float]:
    """One kind's part of a `LayoutModel`. With too few examples it says 0 everywhere."""
    rows, right = [], []
    for page in pages:
        for candidate, row in zip(page.candidates, page.layouts, strict=True):
            if candidate.proposal.kind == kind and candidate.proposal.score >= _LEAST_SCORE:
                settled, truth = truth_of(candidate, page)
                rows += [row, mirrored(row)] * settled
                right += [truth is not None] * 2 * settled
    if kind not in _PLACED or min(sum(right), len(right) - sum(right)) < 2 * _FEWEST:
        hidden = np.zeros((FEATURE_COUNT, _UNITS), np.float32)
        return hidden, hidden[0], hidden[0], 0
    table = np.array(rows, np.float64)
    mean, spread = table.mean(0), table.std(0) + 1e-3
    network = MLPClassifier((_UNITS,), alpha=_PENALTY, solver="lbfgs", max_iter=120, random_state=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit((table - mean) / spread, right)
    hidden = network.coefs_[0] / spread[:, None]
    return hidden, network.intercepts_[0] - mean @ hidden, network.coefs_[1][:, 0], network.intercepts_[1][0]
