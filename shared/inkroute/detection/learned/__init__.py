"""The default detector: a small network proposes marks, a second checks each, a calibration scores them."""

from collections.abc import Mapping
from dataclasses import replace

from inkroute.detection.learned.calibration import CALIBRATION_FILE, Calibration, least_proposal_score
from inkroute.detection.learned.layout import LAYOUT_FILE, LayoutModel, layout_features
from inkroute.detection.learned.proposals import Proposer, page_view
from inkroute.detection.learned.suppression import are_rivals, same_mark
from inkroute.models import Models
from inkroute.names import KINDS, Kind
from inkroute.values import Detection, Pixels

_MOST_WEAK = 2  # of each kind on a page
_RIVALS_SHARE = 0.5
"""Of the weak threshold, for the less likely reading of one mark, such as a crest taken for a seal."""


class LearnedDetector:
    def __init__(self, models: Models) -> None:
        self._proposer = Proposer(models)
        self._layout = LayoutModel(**models.arrays(LAYOUT_FILE))
        self._calibration = Calibration.from_arrays(models.arrays(CALIBRATION_FILE))
        self.thresholds: Mapping[Kind, float] = self._calibration.by_kind("threshold")

    def detect(
        self, pixels: Pixels, min_score: float | None = None, weak: frozenset[Kind] = frozenset()
    ) -> list[Detection]:
        """The marks on a page, best first; without `min_score`, at `thresholds`.

        After them come the best few that fell short, of the kinds in `weak`, each with `weak` set.
        """
        floors = self.thresholds if min_score is None else dict.fromkeys(KINDS, min_score)
        weak_floors = {kind: self._calibration.by_kind("weak_threshold")[kind] for kind in weak}
        least = least_proposal_score(
            min(*floors.values(), *(_RIVALS_SHARE * floor for floor in weak_floors.values()))
        )
        view = page_view(pixels)
        prediction = self._proposer.upright(view)
        candidates = self._proposer.inspected(pixels, prediction, least)
        # The place of one that was not inspected does not count.
        likely = [each for each in candidates if each.logits is not None]
        likely = self._layout.judged(likely, layout_features(view, likely))
        found = self._calibration.detections(likely + [each for each in candidates if each.logits is None])
        marks = [mark for mark in found if mark.score >= floors[mark.kind]]
        return marks + _weak(found, marks, weak_floors)


def _weak(found: list[Detection], reported: list[Detection], floors: Mapping[Kind, float]) -> list[Detection]:
    weak: list[Detection] = []
    for mark in (mark for mark in found if mark.kind in floors):
        beaten = any(other.score > mark.score and are_rivals(mark, other) for other in found)
        if (
            mark.score >= (_RIVALS_SHARE if beaten else 1) * floors[mark.kind]
            and sum(other.kind == mark.kind for other in weak) < _MOST_WEAK
            and not any(other.kind == mark.kind and same_mark(mark.box, other.box) for other in reported)
        ):
            weak.append(replace(mark, weak=True))
    return weak
