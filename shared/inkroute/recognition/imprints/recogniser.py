"""The default recognisers of logos and seals: align the two imprints, then let a network judge them."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from inkroute.models import Models, Network, outdated
from inkroute.names import Kind
from inkroute.pruning.gallery import Gallery, Sketch
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.cells import packed, rough_fit
from inkroute.recognition.imprints.distinctive import distinctive_agreement
from inkroute.recognition.imprints.emblem import emblem
from inkroute.recognition.imprints.normalisation import VIEW_STEP, stored_picture, views
from inkroute.recognition.imprints.overlay import folded, overlay
from inkroute.recognition.imprints.verifier import UNLIKE_ODDS, Measures, Verifier
from inkroute.recognition.packing import coarsened
from inkroute.recognition.pose import Ink
from inkroute.recognition.verdict import USUAL_CROWD, probability
from inkroute.values import Descriptor, Floats, Grey

_GENERATION = 2
"""Raised by a release whose code or weights change a descriptor, so that stored ones are made again."""
_LONGLIST, _FURTHEST_BEHIND = 128, 0.3
_KEPT_BY_VECTOR = 3
"""The cells of a whole logo do not fit its emblem, which only the vector finds."""
_SURE_ODDS = 3.0
_EMBLEM = "emblem_"

_Part = tuple[str, str]
"""Which imprint of the query to lay over which of a sample, by the prefix of its arrays."""


class SealRecogniser:
    """A seal may lie at any angle."""

    predecessors: tuple[str, ...] = ()
    accept = 0.9
    usual_crowd = USUAL_CROWD
    batch = 6

    kind: Kind = "seal"
    _angles = VIEW_STEP * np.arange(24)
    _reach = np.pi
    _shortlist = 12
    # How many poorly fitting samples are aligned in naming a mark. A true one is nearly always the first.
    _long_shots = 4
    # How well those must fit, from the verifier's `least_fit` at 0 to its `likely_fit` at 1.
    _long_shot_fit = 0.0

    def __init__(self, models: Models) -> None:
        self._models = models
        self.model = f"{self.kind}-{_GENERATION}-{models.fingerprint('imprints.onnx')}"

    @cached_property
    def _embed(self) -> Network:
        return self._models.network("imprints.onnx")

    @cached_property
    def _judge(self) -> Network:
        return self._models.network("judge.onnx")

    @cached_property
    def _verifier(self) -> Verifier:
        return Verifier.load(self._models, self.kind)

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        return Descriptor(self.model, *self._described(stored_picture(255 - crop, level=True), brief))

    def sketch(self, descriptor: Descriptor, coarse: bool = False) -> Sketch:
        cells = descriptor.detail["cells"][0]
        # A copy, or the gallery would keep all the views alive.
        return coarsened(cells, trailing=1) if coarse else cells.copy()

    def rough_fits(self, query: Descriptor, sketches: Sequence[Sketch], vectors: Floats) -> Floats:
        nearness = query.vectors @ vectors.T
        fits = rough_fit(query.detail["cells"], np.array(sketches), nearness)
        # The nearest by vector are ranked just behind the best by cells.
        nearest = np.argsort(-nearness.max(0), kind="stable")[:_KEPT_BY_VECTOR]
        fits[nearest] = np.maximum(fits[nearest], np.sort(fits)[-_KEPT_BY_VECTOR:][0] - 1e-6)
        return fits

    def shortlist(self, query: Descriptor, gallery: Gallery) -> list[str]:
        """Among thousands, many samples have a vector like that of a poor imprint; so cells choose."""
        ids = gallery.likeliest(query, _LONGLIST, _FURTHEST_BEHIND)
        if len(ids) > self._shortlist and (sketches := gallery.sketches(ids, self.sketch)):
            fits = self.rough_fits(query, list(sketches.values()), gallery.vectors(sketches))
            fitting = np.array(list(sketches))[np.argsort(-fits, kind="stable")].tolist()
            ids = list(dict.fromkeys(fitting[: self._shortlist - _KEPT_BY_VECTOR] + ids[:_KEPT_BY_VECTOR]))
        return ids[: self._shortlist]

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        return self._scores(query, samples, exit_early=False)

    def compare_with_early_exit(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        return self._scores(query, samples, exit_early=True)

    def measure(self, query: Descriptor, sample: Descriptor) -> Measures:
        """What the verifier sees of two whole marks."""
        aligner = Aligner(Imprint.from_arrays(query.detail), self._reach)
        return self._measures(aligner, Imprint.from_arrays(sample.detail), _fit(query, sample, ("", "")))

    def _scores(self, query: Descriptor, samples: Sequence[Descriptor], exit_early: bool) -> Floats:
        """Aligning is costly, so it goes in the order of the cells' fit, and stops where that is hopeless."""
        trials = [
            (_fit(query, sample, part), index, part)
            for index, sample in enumerate(samples)
            for part in self._parts(query, sample)
        ]
        aligner = cache(lambda prefix: Aligner(Imprint.from_arrays(query.detail, prefix), self._reach))
        odds, verifier = np.full(len(samples), -np.inf, np.float32), self._verifier
        least = verifier.least_fit
        least += exit_early * self._long_shot_fit * (verifier.likely_fit - least)
        for rank, (fit, index, (asked, known)) in enumerate(sorted(trials, reverse=True)):
            enough = exit_early and (rank >= self._long_shots or odds.max() >= _SURE_ODDS)
            # The unjudged are ranked among themselves by their fit.
            sample, found = samples[index], UNLIKE_ODDS + fit
            inked = query.detail["picture"].any() and sample.detail["picture"].any()
            if inked and fit >= (verifier.likely_fit if enough else least):
                imprint = Imprint.from_arrays(sample.detail, known)
                found = verifier.log_odds(self._measures(aligner(asked), imprint, fit))
            odds[index] = max(odds[index], found)
        return probability(odds)

    def _parts(self, query: Descriptor, sample: Descriptor) -> list[_Part]:
        return [("", "")]

    def _described(self, picture: Ink, brief: bool, prefix: str = "") -> tuple[Floats, dict[str, np.ndarray]]:
        seen = views(picture, self._angles, side=self._embed.input_shape[-1])
        vectors, *grid = self._embed(seen[:, None] / np.float32(255))
        if not grid:
            raise outdated("imprints")
        imprint = {f"{prefix}picture": picture} if brief else Imprint(picture).to_arrays(prefix)
        return vectors, imprint | {f"{prefix}cells": packed(*grid)}

    def _measures(self, aligner: Aligner, sample: Imprint, fit: float) -> Measures:
        pair = overlay(sample.picture, aligner.query.picture, aligner.onto(sample))
        judged = float(self._judge(folded(pair)[None] / np.float32(255))[0][0])
        return Measures(judged, fit, *distinctive_agreement(pair))


class LogoRecogniser(SealRecogniser):
    """A logo is printed upright, so only a slant is searched; and its emblem may be boxed alone."""

    kind: Kind = "logo"
    _angles = VIEW_STEP * np.array([0, -1, 1, -2, 2])
    _reach = np.radians(40)
    _shortlist = 8
    _long_shots = 2
    # Print is not worn as a stamp is: on `train`, no real logo that was accepted fitted so poorly.
    _long_shot_fit = 0.5

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        picture = stored_picture(255 - crop, level=False)
        vectors, detail = self._described(picture, brief)
        if (part := emblem(picture)) is not None:
            its_vectors, its_detail = self._described(stored_picture(part, level=False), brief, _EMBLEM)
            # Halfway between the two, so that the shortlist finds it from either.
            vectors, detail = vectors + its_vectors, detail | its_detail
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return Descriptor(self.model, vectors, detail)

    def _parts(self, query: Descriptor, sample: Descriptor) -> list[_Part]:
        asked, known = (_EMBLEM if f"{_EMBLEM}picture" in each.detail else "" for each in (query, sample))
        # Never emblem against emblem: one emblem beside two names is two senders.
        return [("", "")] if asked == known else [("", ""), (asked, known)]


def _fit(query: Descriptor, sample: Descriptor, part: _Part) -> float:
    asked, known = part
    nearness = query.vectors @ sample.vectors[:1].T
    return float(rough_fit(query.detail[f"{asked}cells"], sample.detail[f"{known}cells"][:1], nearness)[0])
