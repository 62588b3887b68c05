"""The signatures of `filing_signatures/`, lifted off their forms. The folder is optional."""

import zlib
from collections.abc import Iterator

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.interfaces import Separator
from inkroute.training.datasets import boxes_by_firm
from inkroute.training.job import Job
from inkroute.training.scenes.cutouts import Cutout, isolated_signature
from inkroute.training.scenes.sheets import read_picture
from inkroute.training.splits import is_on_side
from inkroute.training.text import teachers

_MOST_OF_A_FIRM = 10
_DIGITS_OF_A_DATE = 3
_LEAST_SIDE = 12


def filed_signatures(job: Job, separator: Separator, held_out: bool | None) -> Iterator[Cutout]:
    """A model drew their boxes, and took some dates and numbers for signatures. Those are left out."""
    firms = [
        places
        for firm, places in sorted(boxes_by_firm(job.data).items())
        if is_on_side(zlib.crc32(firm.encode()), held_out)
    ]
    for places in firms[: job.scaled(10 * len(firms))]:
        for file, box in places[:_MOST_OF_A_FIRM]:
            crop = np.ascontiguousarray(box.cut(to_grey(read_picture(file)), 6))
            ink = separator.separate(crop).signature
            x, y, width, height = cv2.boundingRect(ink.view(np.uint8))
            digits = sum(map(str.isdigit, teachers.recogniser("tiny").read([crop])[0].text))
            if min(width, height) >= _LEAST_SIDE and digits < _DIGITS_OF_A_DATE:
                yield isolated_signature(ink[y : y + height, x : x + width].astype(np.float32))
