"""From the two networks' outputs to each mark's box and probability, with numbers that training fits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inkroute.detection.learned.inspection import Candidate
from inkroute.detection.learned.suppression import are_rivals, non_maximum_suppression, same_mark
from inkroute.detection.learned.view import SIDE
from inkroute.models import outdated
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Detection, Floats

CALIBRATION_FILE = "detector.npz"
FEATURES = (
    "detector",
    "inspector",
    "rival",
    "stronger_elsewhere",
    "small_paper",
    "constant",
    "layout",
    "beaten",
)

_LARGEST_LOGIT = 5.0
_LARGEST_LAYOUT_LOGIT = 3.0  # other mail is laid out otherwise, so a place must not outweigh the ink
_SMALL_VIEW = 0.9
_LEAST_SHARE = 0.3
"""Every candidate keeps this share of the detector's score, so that the unlikely ones are still ranked."""


@dataclass(frozen=True, eq=False)
class Calibration:
    """Each array has a row for each of KINDS.

    `weights` are a logistic regression on FEATURES. A box is the detector's, moved `blend_weight` of the
    way to the inspector's, with a `margin` in the pixels of a view. A mark is reported from `threshold`,
    and is a weak detection from `weak_threshold`.
    """

    weights: Floats
    blend_weight: Floats
    margin: Floats
    threshold: Floats
    weak_threshold: Floats

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Calibration":
        if arrays["weights"].shape[1] != len(FEATURES):
            raise outdated("detector_calibration")
        return cls(*(arrays[field.name] for field in fields(cls)))

    def by_kind(self, name: str) -> dict[Kind, float]:
        return dict(zip(KINDS, getattr(self, name).tolist(), strict=True))

    def detections(self, candidates: Sequence[Candidate]) -> list[Detection]:
        """One for each mark among the candidates of a page, best first."""
        marks = []
        for candidate in candidates:
            proposal, row = candidate.proposal, KINDS.index(candidate.proposal.kind)
            score = proposal.score * _LEAST_SHARE
            if (row_of_features := features(candidate, candidates)) is not None:
                score = max(score, _logistic(float(row_of_features @ self.weights[row])))
            box = blended_box(candidate, self.blend_weight[row], self.margin[row])
            marks.append(replace(proposal, box=box, score=score))
        return non_maximum_suppression(marks)


def least_proposal_score(score: float) -> float:
    """What the detector must give a box that is not inspected, for it to end with `score`."""
    return score / _LEAST_SHARE


def blended_box(candidate: Candidate, weight: float, margin: float) -> Box:
    edges = candidate.proposal.box + weight * np.subtract(candidate.box, candidate.proposal.box)
    room = round(margin / candidate.zoom)
    box = Box(*np.round(edges).astype(int).tolist()).grown(room, room).clipped(candidate.page)
    return box if min(box.width, box.height) > 0 else candidate.proposal.box


def features(candidate: Candidate, on_its_page: Sequence[Candidate]) -> Floats | None:
    """FEATURES of a candidate. None if it was not inspected.

    `rival` is the score of another kind on the same ink, and `beaten` says how far the detector prefers
    that. `stronger_elsewhere` says how far it prefers another mark of this kind on the page. Paper is
    small when its view was shrunk for its print.
    """
    if candidate.logits is None:
        return None
    mark = candidate.proposal
    others = [each.proposal for each in on_its_page if each.logits is not None]
    rival = max((each.score for each in others if are_rivals(mark, each)), default=0)
    elsewhere = max(
        (each.score for each in others if each.kind == mark.kind and not same_mark(mark.box, each.box)),
        default=0,
    )
    own, (logo, seal, signature) = _logit(mark.score), candidate.logits
    # The inspector divides its score for a new design between logo and seal.
    inspector = signature if mark.kind == "signature" else np.logaddexp(logo, seal)
    inspector = np.clip(inspector, -_LARGEST_LOGIT, _LARGEST_LOGIT)
    small_paper = candidate.zoom * math.sqrt(candidate.page.area) < _SMALL_VIEW * SIDE
    layout = min(max(candidate.layout, -_LARGEST_LAYOUT_LOGIT), _LARGEST_LAYOUT_LOGIT)
    stronger, beaten = (max(_logit(score) - own, 0) for score in (elsewhere, rival))
    return np.array([own, inspector, rival, stronger, small_paper, 1, layout, beaten], np.float32)


def _logit(probability: float) -> float:
    return math.log((probability + 0.01) / (1.01 - probability))


def _logistic(logit: float) -> float:
    return 0.5 + 0.5 * math.tanh(logit / 2)
