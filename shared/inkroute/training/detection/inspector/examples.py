"""The inspector's examples: boxes on close-up scenes, as good and as bad as the detector's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inkroute.detection.learned.patches import as_patch, padded_cut, surroundings, within
from inkroute.detection.learned.prediction import predict
from inkroute.detection.learned.suppression import best_first
from inkroute.detection.learned.view import CLOSE_UP, STRIDE, shrunk
from inkroute.models import Network
from inkroute.names import KINDS, Kind
from inkroute.samples.ink import pick
from inkroute.training.sampling import sample
from inkroute.training.scenes.composing import close_up_scene, page_scene
from inkroute.training.scenes.scene import Scene
from inkroute.training.scenes.sheets import Sheet
from inkroute.training.scenes.stock import Stock
from inkroute.values import Box, Floats, Mask, Pixels

_LEAST_SCORE = 0.18
_MOST_PROPOSALS, _MOST_OF_A_SCENE = 6, 3
_WITHIN_REACH = 0.3  # the least IoU with a mark from which a box should move onto it
_LEAST_SIDE = 10


@dataclass(frozen=True, eq=False)
class Example:
    """For each kind: whether the box is `on` such a mark, its `edges`, and whether this is `known`."""

    patch: Pixels
    on: Mask
    edges: Floats
    known: Mask


def with_candidates(stock: Stock, detector: Network) -> Stock:
    """Each sheet's pitfalls become whatever the detector proposes there, other than its marks."""
    sheets = stock.sheets.map(lambda sheet: replace(sheet, pitfalls=_pitfalls(sheet, detector)))
    return replace(stock, sheets=sheets)


def examples(stock: Stock, detector: Network, rng: np.random.Generator) -> Iterator[Example]:
    while True:
        if rng.random() < 0.09:
            scene = close_up_scene(stock, 288, 352, rng)
            view = scene.pixels
        else:
            scene = page_scene(stock, 384, 512, rng, turned=0)
            view = shrunk(scene.pixels, np.sqrt(scene.frame.area) / CLOSE_UP)
        # Pasted seals are soon learnt. What a real page holds is scarce, and is always taken.
        pasted = [box for kind, box in scene.marks if rng.random() < (0.15 if kind == "seal" else 0.4)]
        boxes = [_misplaced(box, rng) for box in scene.labelled + pasted]
        boxes += [_jittered(box, 0.05, rng) for box in scene.pitfalls]
        proposed = _proposals(detector, view, scene.frame, KINDS, taken=[])
        boxes += sample(rng, proposed, _MOST_OF_A_SCENE)
        for box in boxes:
            shown = box.clipped(scene.frame)
            if min(shown.width, shown.height) >= _LEAST_SIDE and shown.area > 0.7 * box.area:
                yield _example(scene, shown)


def _pitfalls(sheet: Sheet, detector: Network) -> tuple[Box, ...]:
    taken = [*sheet.slots, *(label.box for label in sheet.labels)]
    page = Box.of(sheet.pixels)
    view = shrunk(sheet.pixels, np.sqrt(page.area) / CLOSE_UP)
    return tuple(_proposals(detector, view, page, sheet.kinds, taken))


def _proposals(
    detector: Network, view: Pixels, page: Box, kinds: tuple[Kind, ...], taken: list[Box]
) -> list[Box]:
    """The detector's best boxes that do not overlap much, other than those `taken`."""
    prediction = predict(detector, view, 0)
    boxes: list[Box] = []
    for mark in best_first(mark for kind in kinds for mark in prediction.marks(kind, page, _LEAST_SCORE)):
        if all(mark.box.iou(other) < 0.6 for other in taken + boxes):
            boxes.append(mark.box)
    return boxes[:_MOST_PROPOSALS]


def _misplaced(box: Box, rng: np.random.Generator) -> Box:
    """Mostly a little off; sometimes only a part of the mark, or with the next line taken in."""
    chance, edges = rng.random(), list(box)
    side = int(rng.integers(4))
    outwards = (box.width, box.height)[side % 2] * (1 if side >= 2 else -1)
    if chance < 0.15:
        edges[side] -= round(outwards * rng.uniform(0.2, 0.5))
    elif chance < 0.3:
        edges[side] += round(outwards * rng.uniform(0.2, 1.1 if side % 2 else 0.6))
    return _jittered(Box(*edges), pick(rng, (0.03, 0.06, 0.12)), rng)


def _jittered(box: Box, spread: float, rng: np.random.Generator) -> Box:
    sides = np.array((box.width, box.height) * 2)
    return Box(*np.round(box + rng.normal(0, 1, 4) * (spread * sides + 2)).astype(int).tolist())


def _example(scene: Scene, box: Box) -> Example:
    region = surroundings(box, 1 / CLOSE_UP)
    x, y = (box.x0 + box.x1) // 2, (box.y0 + box.y1) // 2
    start, end = scene.window[:2], scene.window[2:]
    across, down = start + (end - start) * (x / scene.frame.width, y / scene.frame.height)
    patch = as_patch(padded_cut(scene.pixels, region), within(box, region), (across, down))
    on, edges = np.zeros(len(KINDS), bool), np.tile(within(box, region), (len(KINDS), 1))
    for kind, mark in sorted(scene.marks, key=lambda each: box.iou(each[1])):
        if box.iou(mark) >= _WITHIN_REACH:
            on[KINDS.index(kind)], edges[KINDS.index(kind)] = True, within(mark, region)
    return Example(patch, on, edges, on | scene.known[:, y // STRIDE, x // STRIDE])
