"""The pages that the detector is calibrated on, with what the networks make of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from inkroute.detection.learned.inspection import Candidate
from inkroute.detection.learned.layout import layout_features
from inkroute.detection.learned.proposals import Proposer, page_view
from inkroute.detection.learned.view import STRIDE
from inkroute.evaluation.labelled import Label, LabelledPage
from inkroute.names import KINDS
from inkroute.training.job import Job
from inkroute.training.sampling import sample
from inkroute.training.scenes.composing import page_scene
from inkroute.training.scenes.scene import Scene
from inkroute.training.scenes.stock import gather
from inkroute.training.splits import SourcedPage, training_pages
from inkroute.values import Floats, Pixels

_GENERATED = "generated"
"""The name of the set of held-out pages with new marks and decoys pasted on."""

_LEAST_SCORE = 0.05
_FLIPS = (0, 1)  # top to bottom, and left to right
_GENERATED_PAGES = 200
_CLOSE_UP_PAGE = (1376, 1024)
_STOCK_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class InspectedPage:
    """`layouts` has the `layout_features` of each candidate."""

    page: LabelledPage
    source: int
    labels: tuple[Label, ...]
    candidates: list[Candidate]
    layouts: Floats

    @property
    def generated(self) -> bool:
        return self.page.set_name == _GENERATED


def held_out_pages(job: Job) -> list[InspectedPage]:
    """Real and generated pages that are new to the networks."""
    proposer = Proposer(job.models)
    return [*_real(job, proposer), *_generated(job, proposer)]


def networks_own_pages(job: Job) -> Iterator[InspectedPage]:
    """The real pages that the networks learnt from. Their scores mean little, but their places do."""
    proposer = Proposer(job.models)
    for each in _pages(job, held_out=False):
        page, labels = each.page.read()
        yield InspectedPage(each.page, each.source, labels, *_inspected(proposer, page.pixels))


def _pages(job: Job, held_out: bool) -> list[SourcedPage]:
    pages = training_pages(job.data, held_out)
    return sample(np.random.default_rng(job.seed), pages, job.portion(len(pages)))


def _inspected(proposer: Proposer, pixels: Pixels) -> tuple[list[Candidate], Floats]:
    view = page_view(pixels)
    candidates = proposer.inspected(pixels, proposer.upright(view), _LEAST_SCORE)
    return candidates, layout_features(view, candidates)


def _real(job: Job, proposer: Proposer) -> Iterator[InspectedPage]:
    """Logos and seals are mirrored where they stand, once each way, to make designs that are new.

    One letterhead serves many sources, so the networks may have learnt the real ones by heart.
    """
    for each in _pages(job, held_out=True):
        page, labels = each.page.read()
        designs = [label.box for label in labels if label.kind != "signature" and not label.ignored]
        for axes in _FLIPS if designs else (None,):
            pixels = page.pixels.copy()
            for box in designs:
                box.cut(pixels)[:] = np.flip(box.cut(page.pixels), axes)
            # A signature is counted once, however many copies its page has.
            kinds = tuple(kind for kind in each.page.kinds if kind != "signature" or axes != _FLIPS[1])
            yield InspectedPage(
                replace(each.page, kinds=kinds), each.source, labels, *_inspected(proposer, pixels)
            )


def _generated(job: Job, proposer: Proposer) -> Iterator[InspectedPage]:
    """Real pages hold few hard cases. These add many, of designs from a seed that training did not use."""
    fresh = replace(job, seed=job.seed + 2, effort=job.effort * _STOCK_SHARE)
    stock, rng = gather(fresh, close_up=True, held_out=True), np.random.default_rng(fresh.seed)
    page = LabelledPage(Path(_GENERATED), _GENERATED, KINDS, ())
    for number in range(job.scaled(_GENERATED_PAGES)):
        scene = page_scene(stock, *_CLOSE_UP_PAGE, rng, turned=0)
        candidates, layouts = _inspected(proposer, np.ascontiguousarray(scene.pixels))
        yield InspectedPage(page, number, _labels(scene, candidates), candidates, layouts)


def _labels(scene: Scene, candidates: list[Candidate]) -> tuple[Label, ...]:
    """The scene's marks, and a region to ignore wherever a candidate lies on ink that nobody labelled."""
    labels = [Label(kind, box, "", "", ignored=False) for kind, box in scene.marks]
    for mark in (each.proposal for each in candidates):
        x, y = (mark.box.x0 + mark.box.x1) // 2, (mark.box.y0 + mark.box.y1) // 2
        if not scene.known[KINDS.index(mark.kind), y // STRIDE, x // STRIDE]:
            labels.append(Label(mark.kind, mark.box, "", "", ignored=True))
    return tuple(labels)
