"""A second network's closer look at each candidate, which moves its box and weighs its score again."""

import math
from dataclasses import replace

import numpy as np

from inkroute.detection.learned.claims import CONTENDING, best_first
from inkroute.detection.learned.patches import as_patch, padded_cut, surroundings, within
from inkroute.detection.learned.view import CLOSE_UP, shrunk, turned, whitened
from inkroute.models import Network
from inkroute.names import KINDS
from inkroute.values import Box, Detection, Floats, Pixels

_MOST_LOOKS = 40
_UNSEEN = 0.5  # of its score, for a candidate too weak to be worth a look
_SAY_IN_BOX, _SAY_IN_SCORE = 0.6, 0.3
_SURE = 4.0  # log odds, like the next two
_NOTHING_THERE = -2.2
_HALVING = -3.0
_SAME_BOX = 0.8
_LEAST_SIDE = 4


class Inspection:
    """Of one page. `zoom` takes its pixels to a view's."""

    def __init__(self, network: Network, pixels: Pixels, zoom: float) -> None:
        self._network, self._pixels, self._zoom, self._page = network, pixels, zoom, Box.of(pixels)
        self._imprints: dict[Box, tuple[Floats, Floats]] = {}

    def corrected(self, marks: list[Detection]) -> list[Detection]:
        return [
            (self._signature if mark.kind == "signature" else self._imprint)(mark)
            if mark.score >= CONTENDING and rank < _MOST_LOOKS
            else replace(mark, score=mark.score * _UNSEEN)
            for rank, mark in enumerate(best_first(marks))
        ]

    def _signature(self, mark: Detection) -> Detection:
        """Where one look leaves doubt, a second is taken from the moved box, and the two are averaged."""
        plane = KINDS.index("signature")
        odds, edges = (each[plane] for each in self._look(mark))
        moved = self._moved(mark, edges, 1)
        if odds > -_SURE and (odds < _SURE or moved.box.iou(mark.box) < _SAME_BOX):
            more_odds, more_edges = (each[plane] for each in self._look(moved))
            odds, edges = (odds + more_odds) / 2, (edges + more_edges) / 2
        first = math.log((mark.score + 1e-3) / (1.001 - mark.score))
        score = _logistic(first + _SAY_IN_SCORE * (np.clip(odds, -_SURE, _SURE) - first))
        return replace(self._moved(mark, edges, _SAY_IN_BOX * (odds > _NOTHING_THERE)), score=score)

    def _imprint(self, mark: Detection) -> Detection:
        """A look may only lower its score: it tells a smudge from a design, but favours designs it knows."""
        # A logo and a seal often claim the same ink, and one look serves both.
        seen = next((box for box in self._imprints if box.iou(mark.box) >= _SAME_BOX), mark.box)
        if seen not in self._imprints:
            self._imprints[seen] = self._look(mark)
        (odds, edges), plane = self._imprints[seen], KINDS.index(mark.kind)
        either = np.logaddexp(odds[KINDS.index("logo")], odds[KINDS.index("seal")])
        moved = self._moved(mark, edges[plane], _SAY_IN_BOX * (odds[plane] > _NOTHING_THERE))
        return replace(moved, score=mark.score * _logistic(either - _HALVING))

    def _moved(self, mark: Detection, edges: Floats, share: float) -> Detection:
        """With its box that `share` of the way to `edges`, unless nothing would be left of it."""
        box = Box(*np.round(mark.box + share * (edges - mark.box)).astype(int).tolist()).clipped(self._page)
        return replace(mark, box=box) if min(box.width, box.height) >= _LEAST_SIDE else mark

    def _look(self, mark: Detection) -> tuple[Floats, Floats]:
        """The log odds of each kind (3,), and its edges (3, 4) in the page's pixels."""
        region = surroundings(mark.box, self._zoom)
        x0, y0, x1, y1 = turned(within(mark.box, self._page), mark.turns)
        patch = as_patch(
            np.rot90(self._close_up(region), mark.turns),
            turned(within(mark.box, region), mark.turns),
            ((x0 + x1) / 2, (y0 + y1) / 2),
        )
        odds, shares = (output[0] for output in self._network(patch[None]))
        edges = np.array([turned(each, -mark.turns) for each in shares])
        return odds, edges * ((region.width, region.height) * 2) + region[:2] * 2

    def _close_up(self, region: Box) -> Pixels:
        """Whitened before it is padded, or the padding would pass for the colour of the paper."""
        inside = region.clipped(self._page)
        picture = whitened(shrunk(inside.cut(self._pixels), math.sqrt(inside.area) * self._zoom * CLOSE_UP))
        edges = within(region, inside) * (picture.shape[1::-1] * 2)
        return padded_cut(picture, Box(*np.round(edges).astype(int).tolist()))


def _logistic(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(log_odds / 2)
