"""The default recogniser of signatures: a learned grid of features, compared with room to stretch."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from inkroute.models import Models, Network
from inkroute.pruning.gallery import Gallery, Sketch
from inkroute.recognition.handwriting.cells import CELL_LEVELS, fit, rough_fit, sketch
from inkroute.recognition.handwriting.views import views, without_loop
from inkroute.recognition.packing import coarsened
from inkroute.recognition.verdict import USUAL_CROWD, probability
from inkroute.values import Descriptor, Floats, Grey

NETWORK_FILE, CALIBRATION_FILE = "handwriting.onnx", "handwriting.npz"

_GENERATION = 3
"""Raised by a release whose code or weights change a descriptor, so that stored ones are made again."""
_LONGLIST, _SHORTLIST = 400, 12
_FURTHEST_BEHIND = 0.3
_WHOLE_UP_TO = 24
_LEAST_NEARNESS = 0.3
_STRANGERS_FIT = 0.22
_AT_ONCE = 24
"""Samples compared in one call, to bound the memory."""


class SignatureRecogniser:
    # These have this network's weights, or those that it was fine-tuned from.
    predecessors: tuple[str, ...] = ("signature-1", "signature-2")
    accept = 0.9
    usual_crowd = USUAL_CROWD
    batch = 24

    def __init__(self, models: Models) -> None:
        self._models = models
        # The separator decides which ink is described, so it is part of the model.
        fingerprint = models.fingerprint(NETWORK_FILE, "separator.onnx")
        self.model = f"signature-{_GENERATION}-{fingerprint}"

    @cached_property
    def _network(self) -> Network:
        return self._models.network(NETWORK_FILE)

    @cached_property
    def _calibration(self) -> dict[str, np.ndarray]:
        return self._models.arrays(CALIBRATION_FILE)

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        vectors, cells, weights = self._network(views(without_loop(255 - crop))[:, None] / np.float32(255))
        detail = {"cells": (cells * CELL_LEVELS).round().astype(np.int8), "weights": weights}
        return Descriptor(self.model, vectors, detail)

    def sketch(self, descriptor: Descriptor, coarse: bool = False) -> Sketch:
        return coarsened(sketch(descriptor), trailing=2) if coarse else sketch(descriptor)

    def rough_fits(self, query: Descriptor, sketches: Sequence[Sketch], vectors: Floats) -> Floats:
        return rough_fit(sketch(query), np.array(sketches))

    def shortlist(self, query: Descriptor, gallery: Gallery) -> list[str]:
        """Among thousands, the vectors alone leave out one right sender in fifteen; so sketches choose."""
        ids = gallery.likeliest(query, _LONGLIST, _FURTHEST_BEHIND)
        if len(ids) > _WHOLE_UP_TO and (sketches := gallery.sketches(ids, sketch)):
            fits = rough_fit(sketch(query), np.array(list(sketches.values())))
            return np.array(list(sketches))[np.argsort(-fits, kind="stable")[:_SHORTLIST]].tolist()
        return ids

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        calibration = self._calibration
        return probability(calibration["slope"] * self.fits(query, samples) + calibration["intercept"])

    compare_with_early_exit = compare

    def fits(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        """`likeness`, but only estimated for the samples whose vector is far off."""
        nearness = np.array([query.cosine_similarity(sample.vectors[0]) for sample in samples], np.float32)
        # Those this far off are never the same hand; they only need a low score that keeps their order.
        fits, near = _STRANGERS_FIT * (1 + nearness), np.flatnonzero(nearness >= _LEAST_NEARNESS)
        fits[near] = likeness(query, [samples[index] for index in near.tolist()])
        return fits


def likeness(query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
    """The uncalibrated fit with each sample: about 0.3 for strangers and 0.7 for one hand."""
    fits = np.empty(len(samples), np.float32)
    cells = query.detail["cells"] / CELL_LEVELS**2
    for start in range(0, len(samples), _AT_ONCE):
        details = [sample.detail for sample in samples[start : start + _AT_ONCE]]
        other_cells, other_weights = (
            np.array([each[key] for each in details], np.float32) for key in ("cells", "weights")
        )
        fits[start : start + _AT_ONCE] = fit(cells, query.detail["weights"], other_cells, other_weights)
    return fits
