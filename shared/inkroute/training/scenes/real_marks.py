"""Real marks for the scenes, and real letters with their signatures lifted off to make room for others."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from inkroute.common.imaging import resized, to_grey
from inkroute.detection.learned.view import SIDE, whitened
from inkroute.evaluation.labelled import Label
from inkroute.interfaces import Separator
from inkroute.names import Kind
from inkroute.training.datasets import boxes_by_firm, read_grey
from inkroute.training.job import Job
from inkroute.training.scenes.cutouts import Cutout, isolated_signature
from inkroute.training.scenes.sheets import Sheet, as_sheet
from inkroute.training.splits import is_on_side
from inkroute.training.text import teachers
from inkroute.values import Grey, Pixels

_MOST_OF_A_FIRM = 10
_DIGITS_OF_A_DATE = 3
_LEAST_SIDE = 12
_MARGIN = 6


def labelled_marks(pixels: Pixels, labels: tuple[Label, ...]) -> Iterator[tuple[Kind, str, Cutout]]:
    """Each mark on a page, with its sender if that is known."""
    scale = SIDE / np.sqrt(pixels.shape[0] * pixels.shape[1])
    pixels = whitened(pixels) if pixels.ndim == 3 and labels else pixels
    for label in labels:
        crop = label.box.cut(pixels)
        if not label.ignored and min(crop.shape[:2]) >= 4:
            size = max(crop.shape[:2]) * scale
            crop = resized(crop if label.kind == "logo" else to_grey(crop), min(3 * scale, 1))
            lean = {"logo": 0, "seal": 9, "signature": 4}[label.kind]
            cutout = Cutout(cv2.bitwise_not(crop), size, lean, by_hand=label.kind == "signature")
            yield label.kind, label.identity, cutout


def filed_signatures(job: Job, separator: Separator, held_out: bool | None) -> Iterator[Cutout]:
    """Those of `filing_signatures/`, lifted off their forms, less dates and numbers boxed in error."""
    firms = [
        places
        for firm, places in sorted(boxes_by_firm(job.data).items())
        if is_on_side(zlib.crc32(firm.encode()), held_out)
    ]
    for places in firms[: job.portion(len(firms))]:
        for file, box in places[:_MOST_OF_A_FIRM]:
            crop = np.ascontiguousarray(box.cut(read_grey(file), 6))
            ink = separator.separate(crop).signature
            x, y, width, height = cv2.boundingRect(ink.view(np.uint8))
            digits = sum(map(str.isdigit, teachers.recogniser("tiny").read([crop])[0].text))
            if min(width, height) >= _LEAST_SIDE and digits < _DIGITS_OF_A_DATE:
                yield isolated_signature(ink[y : y + height, x : x + width].astype(np.float32))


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
