"""The codebook and SVM that classify a page's non-text regions (Chandra, section 3.1.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from inkroute.common.svm import GaussianSvm
from inkroute.detection.paper.classifier import (
    MODEL_FILE,
    REJECT,
    RegionClassifier,
    RegionFeatures,
    class_probabilities,
    region_layouts,
    region_patches,
)
from inkroute.detection.paper.pyramid import spatial_pyramid
from inkroute.detection.paper.segmentation import non_text_regions, page_ink, working_page
from inkroute.errors import InputError
from inkroute.evaluation.labelled import LabelledPage, labelled_pages
from inkroute.names import KINDS
from inkroute.training.job import Job
from inkroute.training.paper.svm import fit_svm
from inkroute.training.sampling import sample
from inkroute.values import Box, Floats, Grey

_WORDS = 256
_AXES = 96
_LAYOUT_WEIGHT = 0.2
_PAGES = 2000
_CODEBOOK_PAGES, _REGIONS_PER_PAGE, _PATCHES_PER_REGION = 300, 7, 24
_REJECTS_PER_PAGE = 30
_MOST_MARKS, _FIRST_REJECTS, _HARD_REJECTS = 4000, 2000, 2000
_WHOLE_IOU, _OTHER_IOU = 0.6, 0.35
_SURELY = 0.9


@dataclass(frozen=True, eq=False)
class _Examples:
    """Regions of one working page. `unlabelled` (3,) flags the kinds that the page's set does not label."""

    page: Grey
    boxes: list[Box]
    classes: list[int]
    unlabelled: list[bool]


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    pages = _chosen_pages(labelled_pages(job.data, "train"), job.scaled(_PAGES, least=24), rng)
    job.report(f"regions: segmenting {len(pages)} pages")
    examples = [each for page in pages if (each := _examples(page, rng)).boxes]
    if not any(min(each.classes) < REJECT for each in examples):
        raise InputError(
            "no_labels", f"The training pages in {job.data} have no boxed marks. See docs/training.md."
        )
    features = _fit_features(examples[:_CODEBOOK_PAGES], rng)
    rows = np.vstack([features(each.page, page_ink(each.page), each.boxes) for each in examples])
    classes = np.concatenate([each.classes for each in examples])
    unlabelled = np.array([each.unlabelled for each in examples for _ in each.boxes])
    job.report(f"regions: fitting to {np.sum(classes < REJECT)} marks among {len(classes)} regions")
    classifier = RegionClassifier(features, _fit_classes(rows, classes, unlabelled, rng))
    np.savez_compressed(job.out / MODEL_FILE, **classifier.to_arrays())


def _chosen_pages(pages: list[LabelledPage], count: int, rng: np.random.Generator) -> list[LabelledPage]:
    """At most `count` pages in random order, preferring those with marks."""
    chosen = sorted(sample(rng, pages, len(pages)), key=lambda page: not page.labels)[:count]
    return sample(rng, chosen, count)


def _examples(labelled: LabelledPage, rng: np.random.Generator) -> _Examples:
    """The true boxes, the regions that match one, and some regions that clearly match none."""
    scan, labels = labelled.read()
    page = working_page(scan.pixels)
    truth = [(label.box.rescaled(scan.pixels.shape, page.shape), label) for label in labels]
    marks = [(box, KINDS.index(label.kind)) for box, label in truth if not label.ignored]
    rejects = []
    for region in non_text_regions(page_ink(page)):
        box, label = max(truth, key=lambda pair: region.iou(pair[0]), default=(region, None))
        if label is None or region.iou(box) < (0.05 if label.ignored else _OTHER_IOU):
            rejects.append((region, REJECT))
        elif region.iou(box) >= _WHOLE_IOU and not label.ignored:
            marks.append((region, KINDS.index(label.kind)))
    chosen = marks + sample(rng, rejects, _REJECTS_PER_PAGE)
    unlabelled = [kind not in labelled.kinds for kind in KINDS]
    return _Examples(page, [box for box, _ in chosen], [class_ for _, class_ in chosen], unlabelled)


def _fit_features(examples: list[_Examples], rng: np.random.Generator) -> RegionFeatures:
    # A page's marks come first, so they are not swamped by its many rejects.
    regions = [(each.page, box) for each in examples for box in each.boxes[:_REGIONS_PER_PAGE]]
    patches = [region_patches(page, box) for page, box in regions]
    each_gives = max(_PATCHES_PER_REGION, _WORDS // len(patches) + 1)
    drawn = np.vstack([rng.permutation(each)[:each_gives] for each in patches])
    seed = int(rng.integers(2**31))
    codebook = KMeans(_WORDS, n_init=1, max_iter=30, random_state=seed).fit(drawn).cluster_centers_
    pyramids = np.array([spatial_pyramid(each, codebook) for each in patches])
    axes = PCA(min(_AXES, len(pyramids)), random_state=seed).fit(pyramids).components_.T
    layouts = np.vstack([region_layouts(page_ink(each.page), each.boxes) for each in examples])
    layout_scale = _LAYOUT_WEIGHT / np.maximum(layouts.std(axis=0), 0.05)
    # Rounded as they will be stored.
    return RegionFeatures(
        *(part.astype(np.float16).astype(np.float32) for part in (codebook, axes, layout_scale))
    )


def _fit_classes(
    rows: Floats, classes: NDArray[np.intp], unlabelled: NDArray[np.bool_], rng: np.random.Generator
) -> GaussianSvm:
    """Fit the SVM with one round of hard-negative mining.

    An unboxed region may be a mark of a kind that its set does not label. The first fit
    therefore prefers rejects from fully labelled sets, and rejects that it takes for such marks are dropped.
    """
    marks = rng.permutation(np.flatnonzero(classes != REJECT))[:_MOST_MARKS]
    rejects = rng.permutation(np.flatnonzero(classes == REJECT))
    certain = rejects[~unlabelled[rejects].any(axis=1)]
    trusted = np.concatenate([certain[: _FIRST_REJECTS // 2], rejects[: _FIRST_REJECTS // 2]])
    first = np.union1d(marks, trusted)
    guesses = class_probabilities(fit_svm(rows[first], classes[first]), rows[rejects])
    fair = ~((guesses[:, :REJECT] > _SURELY) & unlabelled[rejects]).any(axis=1)
    hardest = rejects[fair][np.argsort(guesses[fair, REJECT], kind="stable")[:_HARD_REJECTS]]
    second = np.union1d(first, hardest)
    return fit_svm(rows[second], classes[second])
