"""Real letters with their signatures lifted off, so that any other can be put in a real place."""

from dataclasses import replace

import cv2
import numpy as np

from inkroute.evaluation.labelled import Label
from inkroute.interfaces import Separator
from inkroute.names import Kind
from inkroute.training.scenes.sheets import Sheet, as_sheet
from inkroute.values import Grey

_MARGIN = 6


def vacated(
    page: Grey, kinds: tuple[Kind, ...], labels: tuple[Label, ...], separator: Separator, close_up: bool
) -> tuple[Sheet, Grey]:
    """The sheet with a slot where each signature was, and a page of the signatures alone."""
    printed, signed = page.copy(), np.full_like(page, 255)
    for label in filter(_is_signature, labels):
        crop = label.box.cut(page, _MARGIN)
        layers = separator.separate(np.ascontiguousarray(crop))
        near_print = cv2.dilate(layers.print.view(np.uint8), np.ones((2, 2), np.uint8)) > 0
        label.box.cut(printed, _MARGIN)[~near_print] = 255
        label.box.cut(signed, _MARGIN)[layers.signature] = 0
    sheet = as_sheet(printed, kinds, labels, close_up)
    slots = tuple(label.box for label in sheet.labels if _is_signature(label))
    others = tuple(label for label in sheet.labels if not _is_signature(label))
    return replace(sheet, labels=others, slots=slots), signed


def can_be_vacated(page: Grey, labels: tuple[Label, ...]) -> bool:
    return page.ndim == 2 and any(map(_is_signature, labels))


def _is_signature(label: Label) -> bool:
    return label.kind == "signature" and not label.ignored
