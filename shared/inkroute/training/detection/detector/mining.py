"""Hard negatives: what a first draft of the detector mistakes for marks on the labelled pages."""

from dataclasses import replace

import cv2
import torch

from inkroute.common.imaging import to_grey
from inkroute.detection.learned.boxes import merged_boxes
from inkroute.detection.learned.view import as_batch, shrunk
from inkroute.names import KINDS
from inkroute.training.networks import mixed_precision
from inkroute.training.sampling import Mixture
from inkroute.training.scenes.cutouts import Cutout
from inkroute.training.scenes.sheets import DETAIL, Sheet
from inkroute.training.scenes.stock import Stock
from inkroute.values import Box

_TEMPTING = 0.35
_MOST_ON_A_SHEET = 4


def with_pitfalls(stock: Stock, network: torch.nn.Module) -> Stock:
    """Scenes will aim at the draft's false alarms, and paste them elsewhere as decoys."""
    sheets = stock.sheets.map(
        lambda sheet: sheet if sheet.generated else replace(sheet, pitfalls=_false_alarms(sheet, network))
    )
    # Only where logos and signatures were both labelled: elsewhere a false signature may be a true logo.
    decoys = [
        Cutout(cv2.bitwise_not(to_grey(box.cut(sheet.pixels))), max(box.width, box.height) / DETAIL, lean=5)
        for _, group in sheets.groups
        for sheet in group
        if {"logo", "signature"} <= set(sheet.kinds)
        for box in sheet.pitfalls
        if not any(box.overlap(label.box) for label in sheet.labels)
    ]
    return replace(stock, sheets=sheets, handwriting=Mixture(*stock.handwriting.groups, (1.5, decoys)))


def _false_alarms(sheet: Sheet, network: torch.nn.Module) -> tuple[Box, ...]:
    view = shrunk(sheet.pixels)
    with torch.no_grad(), mixed_precision():
        logits, distances, _ = network(torch.from_numpy(as_batch(view)))
    height, width = sheet.pixels.shape[:2]
    alarms = []
    for kind in sheet.kinds:
        # The head of a receipt is ignored only as a place for logos.
        marked = [*sheet.slots, *(each.box for each in sheet.labels if each.kind == kind or not each.ignored)]
        plane = KINDS.index(kind)
        found = merged_boxes(logits[0, plane].sigmoid().numpy(), distances[0, plane].numpy(), _TEMPTING)
        for corners, score in found:
            box = Box(*map(round, (corners * width / view.shape[1]).clip(0, (width, height) * 2)))
            if min(box.width, box.height) >= 8 and not any(map(box.overlap, marked)):
                alarms.append((score, box))
    return tuple(box for _, box in sorted(alarms, reverse=True)[:_MOST_ON_A_SHEET])
