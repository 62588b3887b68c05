"""The default detector: one small network finds logos, seals and signatures, and which way is up."""

import math
from collections.abc import Mapping
from dataclasses import replace

from inkroute.detection.learned.boxes import same_mark
from inkroute.detection.learned.reading import Reading, read
from inkroute.detection.learned.view import CLOSE_UP, SIDE, shrunk, whitened
from inkroute.models import Models
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Detection, Pixels

_WORTH_TURNING = 0.5
_SURELY_UPRIGHT = 0.6

_LEAST_COVERING_SEAL = 50  # its shorter side, in the pixels of a view
_MOST_CLOSE_UPS = 4
_SAME_INK = 0.6
_RUNNER_UP = 0.5


class LearnedDetector:
    thresholds: Mapping[Kind, float] = {"logo": 0.5, "seal": 0.5, "signature": 0.5}

    def __init__(self, models: Models) -> None:
        self._network = models.network("detector.onnx")

    def detect(self, pixels: Pixels, min_score: float | None = None) -> list[Detection]:
        """The marks on a page, best first; without `min_score`, at `thresholds`."""
        floors = self.thresholds if min_score is None else dict.fromkeys(KINDS, min_score)
        least = min(*floors.values(), *self.thresholds.values())
        page = Box(0, 0, pixels.shape[1], pixels.shape[0])
        reading = self._read_upright(whitened(shrunk(pixels)))
        found = [mark for kind in KINDS for mark in reading.marks(kind, page, least)]
        zoom = math.sqrt(math.prod(reading.size) / page.area)
        for seal in [mark for mark in found if self._may_hide_signatures(mark, zoom)][:_MOST_CLOSE_UPS]:
            found += self._signatures_near(seal, pixels, zoom, least)
        return [mark for mark in _settled(found) if mark.score >= floors[mark.kind]]

    def _read_upright(self, view: Pixels) -> Reading:
        """A turn is kept only when a second look confirms it, since a wrong one spoils every crop."""
        first = latest = read(self._network, view, 0)
        tried = {0}
        while latest.turn_odds[0] < _WORTH_TURNING:
            turns = (latest.turns + int(latest.turn_odds.argmax())) % 4
            if turns in tried:
                break
            tried.add(turns)
            latest = read(self._network, view, turns)
        return latest if latest.turn_odds[0] >= _SURELY_UPRIGHT else first

    def _may_hide_signatures(self, mark: Detection, zoom: float) -> bool:
        large = min(mark.box.width, mark.box.height) * zoom >= _LEAST_COVERING_SEAL
        return mark.kind == "seal" and mark.score >= self.thresholds["seal"] and large

    def _signatures_near(self, seal: Detection, pixels: Pixels, zoom: float, least: float) -> list[Detection]:
        """A closer look round a seal, where thin strokes are lost among its rings at the usual scale."""
        page = Box(0, 0, pixels.shape[1], pixels.shape[0])
        across, down = (round(reach / zoom) for reach in (85, 45)[:: -1 if seal.turns % 2 else 1])
        x0, y0, x1, y1 = seal.box
        region = Box(
            max(x0 - across, 0), max(y0 - down, 0), min(x1 + across, page.x1), min(y1 + down, page.y1)
        )
        side = min(math.sqrt(region.area) * zoom * CLOSE_UP, SIDE)
        reading = read(self._network, whitened(shrunk(region.cut(pixels), side)), seal.turns)
        # One that reaches the edge of the close-up may go on beyond it.
        return [
            mark
            for mark in reading.marks("signature", region, least)
            if min(abs(edge - limit) for edge, limit in zip(mark.box, region, strict=True)) * zoom > 4
        ]


def _settled(found: list[Detection]) -> list[Detection]:
    """Best first and without repeats. Where two kinds claim the same ink, the less likely is marked down."""
    kept: list[Detection] = []
    for mark in sorted(found, key=lambda mark: -mark.score):
        if any(other.kind == mark.kind and same_mark(other.box, mark.box) for other in kept):
            continue
        # A signature may well fill the seal that is pressed over it.
        rivals = [other for other in kept if "logo" in (other.kind, mark.kind)]
        beaten = any(other.box.iou(mark.box) >= _SAME_INK for other in rivals)
        kept.append(replace(mark, score=mark.score * _RUNNER_UP) if beaten else mark)
    return sorted(kept, key=lambda mark: -mark.score)
