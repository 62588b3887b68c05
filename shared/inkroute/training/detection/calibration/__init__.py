"""Fits the detector's scores, boxes and thresholds on pages that its networks were not fitted on."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from inkroute.detection.learned.calibration import CALIBRATION_FILE, Calibration
from inkroute.detection.learned.layout import LAYOUT_FILE
from inkroute.evaluation.detection import measure_detection
from inkroute.evaluation.observation import Observation
from inkroute.names import KINDS, Kind
from inkroute.training.detection.calibration.layout import fitted_layout
from inkroute.training.detection.calibration.pages import InspectedPage, held_out_pages, networks_own_pages
from inkroute.training.detection.calibration.regression import examples, fit_blend, fit_score
from inkroute.training.job import Job

_FOLDS = 5
_COST_OF_A_FALSE_MARK: dict[Kind, float] = {"logo": 1, "seal": 1, "signature": 2}
"""Against a missed one. A false signature lets an unsigned contract pass."""
_WEAK_ON_A_PAGE: dict[Kind, float] = {"logo": 0.1, "seal": 0.3, "signature": 0.1}
"""On average. Each costs a comparison with the gallery, and on held-out pages more found next to nothing."""
_LEAST_THRESHOLD, _LEAST_WEAK_THRESHOLD = 0.25, 0.02


def train(job: Job) -> None:
    pages = held_out_pages(job)
    real = [page for page in pages if not page.generated]
    layout, pages = fitted_layout([*networks_own_pages(job), *real], pages)
    for line in cross_validated(pages):
        job.report(f"detector_calibration: {line}")
    calibration = fitted(pages)
    np.savez(job.out / LAYOUT_FILE, **vars(layout))
    np.savez(job.out / CALIBRATION_FILE, **vars(calibration))
    thresholds = ", ".join(f"{kind} {value:.2f}" for kind, value in calibration.by_kind("threshold").items())
    job.report(f"detector_calibration: thresholds are {thresholds}")


def fitted(pages: Sequence[InspectedPage]) -> Calibration:
    found = [list(examples(pages, kind)) for kind in KINDS]
    blend_weights, margins = np.array([fit_blend(each) for each in found], np.float32).T
    even = np.full(len(KINDS), 0.5, np.float32)
    draft = Calibration(np.stack([fit_score(each) for each in found]), blend_weights, margins, even, even)
    seen = [_observed(page, draft) for page in pages if not page.generated]
    thresholds = np.array([_threshold(seen, kind) for kind in KINDS], np.float32)
    weak = [_weak_threshold(seen, kind, sure) for kind, sure in zip(KINDS, thresholds, strict=True)]
    return replace(draft, threshold=thresholds, weak_threshold=np.array(weak, np.float32))


def cross_validated(pages: Sequence[InspectedPage]) -> Iterator[str]:
    """A line of figures for each set and kind. Each page is judged by a calibration without its source."""
    folds = [zlib.crc32(str(page.source).encode()) % _FOLDS for page in pages]
    sets: dict[str, list[Observation]] = defaultdict(list)
    for fold in sorted(set(folds)):
        calibration = fitted([page for page, own in zip(pages, folds, strict=True) if own != fold])
        for page in (page for page, own in zip(pages, folds, strict=True) if own == fold):
            sets[page.page.set_name].append(_observed(page, calibration))
    for (name, pages_seen), kind in product(sorted(sets.items()), KINDS):
        if seen := [each for each in pages_seen if kind in each.page.kinds]:
            figures = measure_detection(seen, kind).figures()
            listed = ", ".join(f"{figure} {value}" for figure, value in figures.items() if value is not None)
            yield f"cross-validated on {len(seen)} pages of {name}, {kind}: {listed}"


def _observed(page: InspectedPage, calibration: Calibration) -> Observation:
    found, thresholds = calibration.detections(page.candidates), calibration.by_kind("threshold")
    reported = frozenset(mark for mark in found if mark.score >= thresholds[mark.kind])
    return Observation(page.page, page.labels, tuple(found), reported, {}, {})


def _threshold(seen: Sequence[Observation], kind: Kind) -> float:
    """For a probability, the best threshold follows from the F-score (Lipton, Elkan and Naryanaswamy 2014).

    That is far steadier on a few hundred pages than the peak of their own curve.
    """
    result = measure_detection([each for each in seen if kind in each.page.kinds], kind)
    f1, cost = result.figures()["f1"], _COST_OF_A_FALSE_MARK[kind]
    return max((1 if f1 is None else f1) * cost / (1 + cost), _LEAST_THRESHOLD)


def _weak_threshold(seen: Sequence[Observation], kind: Kind, threshold: float) -> float:
    scores = [mark.score for each in seen for mark in each.detections if mark.kind == kind]
    below = sorted((score for score in scores if score < threshold), reverse=True)
    return max([*below[round(_WEAK_ON_A_PAGE[kind] * len(seen)) :], _LEAST_WEAK_THRESHOLD])
