"""The stroke SVM of Mandal, Roy and Pal, and the weight of their CRF by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.gradients import gradient_features
from inkroute.common.svm import GaussianSvm
from inkroute.strokes.paper import MODEL_FILE, Strokes, working_ink
from inkroute.strokes.skeleton import Labels
from inkroute.training.datasets import overlaps
from inkroute.training.job import Job
from inkroute.training.paper.svm import fit_svm
from inkroute.values import Floats, Layers

_GAMMA = 4.0
_STROKES = 8000
_FOLDS = 3
_WEIGHTS = (0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0)


@dataclass(frozen=True, eq=False)
class Example:
    """One crop's strokes, with the features, true labels and areas of strokes 1, 2 and so on."""

    strokes: Strokes
    features: Floats
    signed: NDArray[np.bool_]
    areas: NDArray[np.intp]

    @classmethod
    def of(cls, truth: Layers) -> "Example":
        strokes = Strokes.cut(working_ink(truth.signature | truth.print))
        features, areas = gradient_features(strokes.pictures()), np.bincount(strokes.labels.ravel())
        return cls(strokes, features, true_labels(strokes.labels, truth)[1:], areas[1:])


def true_labels(strokes: Labels, truth: Layers) -> NDArray[np.bool_]:
    """By stroke number, whether a stroke holds more signature than print."""
    lead = truth.signature.astype(np.float32) - truth.print
    lead = cv2.resize(lead, strokes.shape[::-1], interpolation=cv2.INTER_AREA)
    return np.bincount(strokes.ravel(), lead.ravel()) > 0


def train(job: Job) -> None:
    """Whole crops are held out in turn, since neighbouring strokes resemble each other."""
    rng = np.random.default_rng(job.seed)
    examples = [Example.of(truth) for truth in overlaps(job.data, "train", job.scaled(400, least=2 * _FOLDS))]
    count = job.scaled(_STROKES, least=300)
    wrong = dict.fromkeys(_WEIGHTS, 0)
    for fold in range(_FOLDS):
        others = [example for index, example in enumerate(examples) if index % _FOLDS != fold]
        svm = _fit(others, count // 2, rng)
        for example in examples[fold::_FOLDS]:
            field = example.strokes.field(svm, example.features)
            for weight in _WEIGHTS:
                wrong[weight] += int(np.sum(field.solve(weight)[1:] != example.signed))
    job.report(f"strokes: wrong strokes by CRF weight {wrong}")
    weight = min(_WEIGHTS, key=wrong.__getitem__)
    np.savez_compressed(job.out / MODEL_FILE, weight=weight, **_fit(examples, count, rng).to_arrays())


def _fit(examples: Sequence[Example], count: int, rng: np.random.Generator) -> GaussianSvm:
    """On `count` strokes. Large ones are drawn more often, as more ink depends on them."""
    odds = np.concatenate([example.areas for example in examples]) ** 0.75
    chosen = rng.choice(len(odds), min(count, len(odds)), replace=False, p=odds / odds.sum())
    features = np.concatenate([example.features for example in examples])[chosen]
    return fit_svm(features, np.concatenate([example.signed for example in examples])[chosen], _GAMMA)
