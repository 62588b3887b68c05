"""The default recognisers of logos and seals: align the two imprints, then let a network judge them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from inkroute.models import Models, Network
from inkroute.pruning.gallery import Gallery
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.emblem import emblem
from inkroute.recognition.imprints.overlay import folded, overlay
from inkroute.recognition.imprints.pictures import VIEW_STEP, stored_picture, views
from inkroute.recognition.odds import probability
from inkroute.recognition.pose import Ink
from inkroute.values import Descriptor, Floats, Grey

_LAYOUT = 1
"""Raised whenever the code, and not the weights, changes what a descriptor holds."""
_UNLIKE_ODDS, _SURE_ODDS = -20.0, 3.0
_RIVALS_WITHIN = 0.15
_ODDS_A_LIKENESS, _NEUTRAL_LIKENESS = 3.0, 0.3
"""The judge learnt from nothing but look-alikes and sees only detail; the vectors add the overall view."""
_EMBLEM = "emblem_"


class SealRecogniser:
    """A seal may lie at any angle."""

    accept = 0.9

    _kind = "seal"
    _angles = VIEW_STEP * np.arange(24)
    _reach = np.pi
    _least_likeness = 0.4
    _shortlist, _furthest_behind = 12, 0.2

    def __init__(self, models: Models) -> None:
        self._models = models
        self.model = f"{self._kind}-{_LAYOUT}-{models.fingerprint('imprints.onnx')}"

    @cached_property
    def _embed(self) -> Network:
        return self._models.network("imprints.onnx")

    @cached_property
    def _judge(self) -> Network:
        return self._models.network("judge.onnx")

    def describe(self, crop: Grey) -> Descriptor:
        picture = stored_picture(255 - crop, level=True)
        return Descriptor(self.model, self._vectors(picture), Imprint.of(picture).to_arrays())

    def shortlist(self, query: Descriptor, gallery: Gallery) -> list[str]:
        return gallery.likeliest(query, self._shortlist, self._furthest_behind)

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        return self._scores(query, samples, rivals_within=np.inf)

    def contest(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        return self._scores(query, samples, _RIVALS_WITHIN)

    def _scores(self, query: Descriptor, samples: Sequence[Descriptor], rivals_within: float) -> Floats:
        """Aligning is costly, so it is spared marks that are quite unlike, or far behind a sure match."""
        aligners: dict[str, Aligner] = {}
        likenesses = np.array([query.nearness(sample.vectors[0]) for sample in samples], np.float32)
        odds, least = np.full(len(samples), _UNLIKE_ODDS, np.float32), self._least_likeness
        for index in np.argsort(-likenesses).tolist():
            sample = samples[index]
            if likenesses[index] < least or not all(each.detail["picture"].any() for each in (query, sample)):
                continue
            for asked, known in self._parts(query, sample):
                if asked not in aligners:
                    aligners[asked] = Aligner(Imprint.from_arrays(query.detail, asked), self._reach)
                odds[index] = max(
                    odds[index], self._odds(aligners[asked], Imprint.from_arrays(sample.detail, known))
                )
            if odds[index] >= _SURE_ODDS:
                least = max(least, likenesses[index] - rivals_within)
        return probability(odds + _ODDS_A_LIKENESS * (likenesses - _NEUTRAL_LIKENESS))

    def _parts(self, query: Descriptor, sample: Descriptor) -> list[tuple[str, str]]:
        """Which imprint of the query to lay over which of the sample, by the prefix of its arrays."""
        return [("", "")]

    def _vectors(self, picture: Ink) -> Floats:
        return self._embed(views(picture, self._angles)[:, None] / np.float32(255))[0]

    def _odds(self, aligner: Aligner, sample: Imprint) -> float:
        pair = folded(overlay(sample.picture, aligner.query.picture, aligner.onto(sample)))
        return float(self._judge(pair[None] / np.float32(255))[0][0])


class LogoRecogniser(SealRecogniser):
    """A logo is printed upright, so only a slant is searched; and its emblem may be boxed alone."""

    _kind = "logo"
    _angles = VIEW_STEP * np.array([0, -1, 1, -2, 2])
    _reach = np.radians(40)
    _least_likeness = 0.52
    _shortlist, _furthest_behind = 6, 0.08

    def describe(self, crop: Grey) -> Descriptor:
        picture = stored_picture(255 - crop, level=False)
        vectors, detail = self._vectors(picture), Imprint.of(picture).to_arrays()
        if (part := emblem(picture)) is not None:
            part = stored_picture(part, level=False)
            detail |= Imprint.of(part).to_arrays(_EMBLEM)
            # Halfway between the two, so that the shortlist finds it from either.
            vectors = vectors + self._vectors(part)
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return Descriptor(self.model, vectors, detail)

    def _parts(self, query: Descriptor, sample: Descriptor) -> list[tuple[str, str]]:
        asked, known = (_EMBLEM if f"{_EMBLEM}picture" in each.detail else "" for each in (query, sample))
        # Never emblem against emblem: one emblem beside two names is two senders.
        return [("", "")] if asked == known else [("", ""), (asked, known)]
