"""The default recogniser of logos and seals: align the two imprints, then let a network judge them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from inkroute.models import Models, Network
from inkroute.names import Kind
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.pictures import VIEW_STEP, overlay, stored_picture, views
from inkroute.recognition.odds import probability
from inkroute.values import Descriptor, Floats, Grey

_LAYOUT = 1
"""Raised whenever the code, and not the weights, changes what a descriptor holds."""
_SEAL_VIEWS = np.arange(24)
_LOGO_VIEWS = np.array([0, -1, 1, -2, 2])
_LEAST_LIKENESS = 0.25
_UNLIKE_ODDS = -20.0


class ImprintRecogniser:
    """A seal may lie at any angle; a logo is printed upright, so only a slant is searched."""

    shortlist = 12
    accept = 0.9

    def __init__(self, kind: Kind, models: Models) -> None:
        self._models, self._turns_freely = models, kind == "seal"
        self._angles = VIEW_STEP * (_SEAL_VIEWS if self._turns_freely else _LOGO_VIEWS)
        self.model = f"{kind}-{_LAYOUT}-{models.fingerprint('imprints.onnx')}"

    @cached_property
    def _embed(self) -> Network:
        return self._models.network("imprints.onnx")

    @cached_property
    def _judge(self) -> Network:
        return self._models.network("judge.onnx")

    def describe(self, crop: Grey) -> Descriptor:
        imprint = Imprint.of(stored_picture(255 - crop, level=self._turns_freely))
        (vectors,) = self._embed(views(imprint.picture, self._angles)[:, None] / np.float32(255))
        detail = {"picture": imprint.picture, "places": imprint.places, "features": imprint.features}
        return Descriptor(self.model, vectors, detail)

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        asked = Imprint(**query.detail)
        aligner = Aligner(asked, np.pi if self._turns_freely else np.radians(40))
        odds = np.empty(len(samples), np.float32)
        for index, sample in enumerate(samples):
            likeness, known = (query.vectors @ sample.vectors[0]).max(), Imprint(**sample.detail)
            # Aligning is the costly part, and is not worth it for marks this unlike.
            if likeness < _LEAST_LIKENESS or not (asked.picture.any() and known.picture.any()):
                odds[index] = _UNLIKE_ODDS + likeness
            else:
                pair = overlay(known.picture, asked.picture, aligner.onto(known))
                odds[index] = self._judge(pair[None] / np.float32(255))[0][0]
        return probability(odds)
