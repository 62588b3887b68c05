"""Detection as in Chandra, "Administrative Document Processing" (2016), section 3.1."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from inkroute.detection.blocks import SignatureBlocks
from inkroute.detection.paper.classifier import MODEL_FILE, REJECT, RegionClassifier
from inkroute.detection.paper.segmentation import non_text_regions, page_ink, working_page
from inkroute.models import Models
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Detection, Pixels

_FAINTEST = 0.02
_REACH = 2
"""Pixels of the working page within which two boxes of one kind are one mark."""


class PaperDetector:
    """Chandra's regions for every kind, and Mandal's word blocks as more candidates for signatures.

    A block scores the mean of what the two papers' classifiers make of it. The page is taken to be upright.
    """

    def __init__(self, models: Models) -> None:
        self.thresholds: Mapping[Kind, float] = dict.fromkeys(KINDS, 0.6)
        self._classifier = RegionClassifier.from_arrays(models.arrays(MODEL_FILE))
        self._blocks = SignatureBlocks(models)

    def detect(
        self, pixels: Pixels, min_score: float | None = None, weak: frozenset[Kind] = frozenset()
    ) -> list[Detection]:
        """The marks on a page. The thesis has no weak detections, so `weak` is ignored."""
        page = working_page(pixels)
        candidates = self._candidates(pixels, page)
        marks = merged((each for each in candidates if each.score >= self.thresholds[each.kind]), _REACH)
        if min_score is not None:
            # Faint candidates are not merged: they would swell the sure marks into blocks of text.
            for faint in sorted(candidates, key=lambda each: -each.score):
                if not any(mark.kind == faint.kind and mark.box.overlap(faint.box) for mark in marks):
                    marks.append(faint)
            marks = [mark for mark in marks if mark.score >= min_score]
        return [replace(mark, box=mark.box.rescaled(page.shape, pixels.shape)) for mark in marks]

    def _candidates(self, pixels: Pixels, page: Pixels) -> list[Detection]:
        """Every region as its likeliest kind, and every signature block, in pixels of the working page."""
        ink = page_ink(page)
        regions = non_text_regions(ink)
        blocks = self._blocks.detect(pixels, _FAINTEST)
        block_boxes = [block.box.rescaled(pixels.shape, page.shape) for block in blocks]
        chances = self._classifier.probabilities(page, ink, regions + block_boxes)[:, :REJECT]
        candidates = [
            Detection(KINDS[row.argmax()], box, float(row.max()))
            for box, row in zip(regions, chances[: len(regions)], strict=True)
        ]
        as_signatures = chances[len(regions) :, KINDS.index("signature")].tolist()
        for block, box, chance in zip(blocks, block_boxes, as_signatures, strict=True):
            candidates.append(Detection("signature", box, (block.score + chance) / 2))
        return candidates


def merged(detections: Iterable[Detection], reach: float) -> list[Detection]:
    """Replace boxes of one kind that nest, overlap or lie within `reach` pixels by their hull (3.1.3).

    The hull has the best score of its pieces. The result is best first.
    """
    marks: list[Detection] = []
    for mark in detections:
        while near := [each for each in marks if each.kind == mark.kind and each.box.gap(mark.box) <= reach]:
            marks = [each for each in marks if each not in near]
            boxes, scores = zip(*((each.box, each.score) for each in (mark, *near)), strict=True)
            mark = Detection(mark.kind, Box.around(boxes), max(scores))
        marks.append(mark)
    return sorted(marks, key=lambda mark: -mark.score)
