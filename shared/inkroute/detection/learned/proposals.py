"""What the two networks make of a page, before any calibration."""

import math

from inkroute.detection.learned.inspection import WORTH_INSPECTING, Candidate, Inspector
from inkroute.detection.learned.prediction import Prediction, predict
from inkroute.detection.learned.print_size import print_scale
from inkroute.detection.learned.suppression import are_rivals
from inkroute.detection.learned.view import CLOSE_UP, SIDE, shrunk, whitened
from inkroute.models import Models
from inkroute.names import KINDS
from inkroute.values import Box, Detection, Pixels

# Probabilities that a view is not upright.
_SURELY_UPRIGHT, _WORTH_TURNING = 0.04, 0.25
_DOUBT_LEFT = 0.2  # a turn must remove the rest

_LIKELY_SEAL = 0.5
# In the pixels of a view.
_LEAST_COVERING_SEAL = 50  # its shorter side
_AROUND_A_SEAL = (85, 45)  # to each side, and above and below
_NEAR_THE_EDGE = 4


class Proposer:
    def __init__(self, models: Models) -> None:
        self._network = models.network("detector.onnx")
        self._inspector = models.network("inspector.onnx")

    def inspected(self, pixels: Pixels, prediction: Prediction, least: float) -> list[Candidate]:
        """Every box in `upright`'s result that scores `least` or more. The likely ones are inspected."""
        page, least = Box.of(pixels), min(least, WORTH_INSPECTING)
        zoom = math.sqrt(math.prod(prediction.size) / page.area)
        proposals = [mark for kind in KINDS for mark in prediction.marks(kind, page, least)]
        for seal in [mark for mark in proposals if _may_hide_signatures(mark, zoom)]:
            if not any(other.score > seal.score and are_rivals(other, seal) for other in proposals):
                proposals += self._signatures_near(seal, pixels, zoom, least)
        inspector = Inspector(self._inspector, pixels, zoom)
        return [inspector.inspected(proposal) for proposal in proposals]

    def upright(self, view: Pixels) -> Prediction:
        """A turn is kept only when a second pass confirms it, since a wrong one spoils every crop."""
        first = best = predict(self._network, view, 0)
        if first.doubt < _WORTH_TURNING:
            return first
        _, left, over, right = first.turn_probabilities
        # The network tells sideways from upright far better than it tells which side, so both are tried.
        for turns in (2,) if over > left + right else (1, 3) if left > right else (3, 1):
            best = min(best, predict(self._network, view, turns), key=lambda each: each.doubt)
            if best.doubt < _SURELY_UPRIGHT:
                break
        return best if best.doubt < first.doubt * _DOUBT_LEFT else first

    def _signatures_near(self, seal: Detection, pixels: Pixels, zoom: float, least: float) -> list[Detection]:
        """From a close-up of a seal, since thin strokes are lost among its rings at the usual scale."""
        across, down = (round(reach / zoom) for reach in _AROUND_A_SEAL[:: -1 if seal.turns % 2 else 1])
        region = seal.box.grown(across, down).clipped(Box.of(pixels))
        side = min(math.sqrt(region.area) * zoom * CLOSE_UP, SIDE)
        prediction = predict(self._network, whitened(shrunk(region.cut(pixels), side)), seal.turns)
        # One that reaches the edge of the close-up may go on beyond it.
        return [
            mark
            for mark in prediction.marks("signature", region, least)
            if min(abs(a - b) for a, b in zip(mark.box, region, strict=True)) * zoom > _NEAR_THE_EDGE
        ]


def page_view(pixels: Pixels) -> Pixels:
    """The page as the detector sees it: small, on white paper, and with print of the usual size."""
    view = whitened(shrunk(pixels))
    scale = print_scale(view)
    return view if scale == 1 else whitened(shrunk(pixels, math.sqrt(Box.of(view).area) * scale))


def _may_hide_signatures(mark: Detection, zoom: float) -> bool:
    large = min(mark.box.width, mark.box.height) * zoom >= _LEAST_COVERING_SEAL
    return mark.kind == "seal" and mark.score >= _LIKELY_SEAL and large
