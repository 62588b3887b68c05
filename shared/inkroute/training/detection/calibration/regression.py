"""Fitting one kind's box blend and score to inspected pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from inkroute.detection.learned.calibration import FEATURES, blended_box, features
from inkroute.detection.learned.inspection import Candidate
from inkroute.names import Kind
from inkroute.training.detection.calibration.pages import InspectedPage
from inkroute.values import Box, Floats

_HIT_IOU, _ELSEWHERE_IOU = 0.5, 0.2
_BLEND_WEIGHTS, _MARGINS = (0.5, 0.75, 0.25, 1, 0), (0, 0.5, 1, 1.5, 2)
_COST_OF_SPARE_PAPER = 1 / 3  # recognition ignores it, but needs every stroke
# In the order of FEATURES. With few examples the score stays the detector's own.
_PRIOR = np.array([1.0, 0, 0, 0, 0, 0, 0, 0])
_BOUNDS = [(0, None)] * 3 + [(None, 0)] + [(None, None)] * 2 + [(0, None), (None, 0)]
_PRIOR_STRENGTH = np.array([4, 4, 0.25, 4, 0.25, 4, 4, 1])  # less for features that stay within 0 and 1


@dataclass(frozen=True, eq=False)
class Example:
    """A candidate, with the true box that it found, or None for a false alarm."""

    candidate: Candidate
    features: Floats
    truth: Box | None
    generated: bool


def examples(pages: Sequence[InspectedPage], kind: Kind) -> Iterator[Example]:
    for each in pages:
        for candidate in each.candidates:
            if candidate.proposal.kind != kind or (row := features(candidate, each.candidates)) is None:
                continue
            settled, truth = truth_of(candidate, each)
            if settled:
                if each.generated:  # its marks are pasted at random, so one says nothing of another
                    row[FEATURES.index("stronger_elsewhere")] = 0
                yield Example(candidate, row, truth, each.generated)


def truth_of(candidate: Candidate, page: InspectedPage) -> tuple[bool, Box | None]:
    """Whether the labels settle a candidate, and the true box that it found, if any.

    One on a part of a mark, or in an ignored region, is neither right nor wrong. Where its kind was
    not labelled, it is only known to be wrong on a mark of another kind, such as a seal on a crest.
    """
    box, kind, labels = blended_box(candidate, 0.5, 0), candidate.proposal.kind, page.labels
    if kind not in page.page.kinds:
        others = [label.box for label in labels if label.kind != kind and not label.ignored]
        return any(box.iou(other) >= _HIT_IOU for other in others), None
    near = [label for label in labels if label.kind == kind and box.iou(label.box) >= _ELSEWHERE_IOU]
    hits = [label.box for label in near if not label.ignored and box.iou(label.box) >= _HIT_IOU]
    return bool(hits or not near), next(iter(hits), None)


def fit_blend(found: Sequence[Example]) -> tuple[float, float]:
    """The blend weight and the margin that fit the true boxes best.

    A weight nearer to a half is preferred within one standard error, as an average holds up better.
    """
    hits = [(each, each.truth) for each in found if each.truth]
    if not hits:
        return _BLEND_WEIGHTS[0], _MARGINS[0]
    weights = _weights([each for each, _ in hits])

    def fits(weight: float, margin: float) -> list[float]:
        return [_tversky(blended_box(each.candidate, weight, margin), truth) for each, truth in hits]

    table = np.array([fits(weight, 0) for weight in _BLEND_WEIGHTS])
    means = np.average(table, 1, weights)
    error = table[means.argmax()].std() * np.linalg.norm(weights) / weights.sum()
    weight = _BLEND_WEIGHTS[np.argmax(means >= means.max() - error)]
    return weight, max(_MARGINS, key=lambda margin: float(weights @ fits(weight, margin)))


def _tversky(box: Box, truth: Box) -> float:
    """IoU in which spare paper counts less than a part of the mark that is cut off."""
    common = box.overlap(truth)
    return common / max(truth.area + _COST_OF_SPARE_PAPER * (box.area - common), 1)


def fit_score(found: Sequence[Example]) -> Floats:
    """Logistic regression, drawn towards `_PRIOR`, where a feature acts only in its own direction."""
    table = np.array([each.features for each in found]).reshape(-1, len(_PRIOR))
    right, weights = np.array([each.truth is not None for each in found]), _weights(found)

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        logits, drift = table @ coefficients, coefficients - _PRIOR
        value = weights @ (np.logaddexp(0, logits) - right * logits) + (_PRIOR_STRENGTH * drift) @ drift / 2
        return value, table.T @ (weights * (expit(logits) - right)) + _PRIOR_STRENGTH * drift

    return minimize(loss, _PRIOR, jac=True, bounds=_BOUNDS).x.astype(np.float32)


def _weights(found: Sequence[Example]) -> Floats:
    """The generated examples together count no more than the real ones."""
    generated = np.array([each.generated for each in found], bool)
    share = min(max(int((~generated).sum()), 1) / max(int(generated.sum()), 1), 1)
    return np.where(generated, share, 1).astype(np.float32)
