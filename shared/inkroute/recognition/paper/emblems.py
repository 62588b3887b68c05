"""Logos and seals: align, then take the distance between histograms of gradients (Chandra, section 3.2.1)."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkroute.recognition.paper.alignment import align
from inkroute.recognition.paper.figure import (
    FigureRecogniser,
    standard_figure,
)
from inkroute.recognition.paper.hog import block_histograms
from inkroute.values import Descriptor, Floats, Grey

_EVEN_DISTANCE = 0.57
"""The distance that scores one half: nearly every stranger in the labelled mail is farther."""
_STEEPNESS = 20.0


class EmblemRecogniser(FigureRecogniser):
    """The thesis always names the nearest sample. Here the distance becomes a score, to tell a stranger.

    Keypoints are scarce on a plain mark and may mislead on a symmetric one, so the query is also
    compared as it stands, and the smaller distance counts.
    """

    model = "paper-hog-1"

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        return self._described(standard_figure(crop))

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        upright = block_histograms(query.detail["figure"])
        distances = np.array([_distance(query, upright, sample) for sample in samples], np.float32)
        return 1 / (1 + np.exp(_STEEPNESS * (distances - _EVEN_DISTANCE)))

    compare_with_early_exit = compare


def _distance(query: Descriptor, upright: Floats, sample: Descriptor) -> float:
    ours, theirs = query.detail["figure"], sample.detail["figure"]
    if not (ours.any() and theirs.any()):
        return np.inf
    views = [upright]
    if (transform := align(query, sample).transform) is not None:
        views.append(block_histograms(cv2.warpAffine(ours, transform, theirs.shape[::-1])))
    return float(np.linalg.norm(np.array(views) - block_histograms(theirs), axis=1).min())
