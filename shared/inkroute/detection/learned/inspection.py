"""A second network's closer look at each likely proposal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from inkroute.detection.learned.patches import as_patch, padded_cut, surroundings, within
from inkroute.detection.learned.view import CLOSE_UP, shrunk, turned, whitened
from inkroute.models import Network
from inkroute.names import KINDS
from inkroute.values import Box, Detection, Floats, Pixels

WORTH_INSPECTING = 0.3
"""A proposal with a lower score changes no other, so the result does not depend on how many are asked for."""

_SURE_LOGIT = 3.0
_NOTHING_THERE_LOGIT = -2.2
_SAME_BOX_IOU = 0.8
_LEAST_SIDE = 4


@dataclass(frozen=True, eq=False)
class Candidate:
    """The detector's `proposal` on a `page`, and the inspector's opinion if it was asked.

    That is a logit for each kind (3,), and a `box`, which is the proposal's own where it sees no mark.
    `zoom` takes the page's pixels to a view's. `layout` is the logit of such a mark in this place.
    """

    proposal: Detection
    page: Box
    zoom: float
    box: Box
    logits: Floats | None = None
    layout: float = 0


class Inspector:
    """For one page. `zoom` takes its pixels to a view's."""

    def __init__(self, network: Network, pixels: Pixels, zoom: float) -> None:
        self._network, self._pixels, self._zoom, self._page = network, pixels, zoom, Box.of(pixels)
        self._seen: dict[Box, tuple[Floats, Floats]] = {}

    def inspected(self, proposal: Detection) -> Candidate:
        """A possible signature gets a second pass if its box moves far, and the two are averaged."""
        if proposal.score < WORTH_INSPECTING:
            return Candidate(proposal, self._page, self._zoom, proposal.box)
        plane = KINDS.index(proposal.kind)
        logits, edges = self._run_once(proposal)
        box = self._box(edges[plane], proposal)
        if proposal.kind == "signature" and logits[plane] > -_SURE_LOGIT:
            more_logits, more_edges = self._run_once(replace(proposal, box=box))
            logits, box = (logits + more_logits) / 2, self._box((edges + more_edges)[plane] / 2, proposal)
        box = box if logits[plane] > _NOTHING_THERE_LOGIT else proposal.box
        return Candidate(proposal, self._page, self._zoom, box, logits)

    def _box(self, edges: Floats, proposal: Detection) -> Box:
        """The box with these edges, or the proposal's if too little of it is on the page."""
        box = Box(*np.round(edges).astype(int).tolist()).clipped(self._page)
        return box if min(box.width, box.height) >= _LEAST_SIDE else proposal.box

    def _run_once(self, mark: Detection) -> tuple[Floats, Floats]:
        """One pass serves all boxes that are much the same, as a logo's and a seal's often are."""
        seen = next((box for box in self._seen if box.iou(mark.box) >= _SAME_BOX_IOU), mark.box)
        if seen not in self._seen:
            self._seen[seen] = self._run(mark)
        return self._seen[seen]

    def _run(self, mark: Detection) -> tuple[Floats, Floats]:
        """The logit of each kind (3,), and its edges (3, 4) in the page's pixels."""
        region = surroundings(mark.box, self._zoom)
        x0, y0, x1, y1 = turned(within(mark.box, self._page), mark.turns)
        patch = as_patch(
            np.rot90(self._close_up(region), mark.turns),
            turned(within(mark.box, region), mark.turns),
            ((x0 + x1) / 2, (y0 + y1) / 2),
        )
        logits, shares = (output[0] for output in self._network(patch[None]))
        edges = np.array([turned(each, -mark.turns) for each in shares])
        return logits, edges * ((region.width, region.height) * 2) + region[:2] * 2

    def _close_up(self, region: Box) -> Pixels:
        """Whitened before it is padded, or the padding would pass for the colour of the paper."""
        inside = region.clipped(self._page)
        picture = whitened(shrunk(inside.cut(self._pixels), math.sqrt(inside.area) * self._zoom * CLOSE_UP))
        edges = within(region, inside) * (picture.shape[1::-1] * 2)
        return padded_cut(picture, Box(*np.round(edges).astype(int).tolist()))
