"""The emblem of a logo that also spells out a name. People and detectors box either, so both must match."""

import cv2
import numpy as np

from inkroute.recognition.pose import Ink
from inkroute.values import Mask

_GAPS_TRIED = 3
_TALLEST_LETTER = 0.7
"""As a share of the emblem's height. A letter as tall as the rest is part of a monogram."""
_LEAST_LETTERS = 3


def emblem(picture: Ink) -> Ink | None:
    """The compact part that stands beside or above some lettering, if there is one."""
    inked = picture > 96
    for axis in (1, 0):
        filled = np.flatnonzero(inked.any(1 - axis))
        gaps = np.diff(filled) - 1
        for gap in np.argsort(-gaps, kind="stable")[: min(_GAPS_TRIED, np.count_nonzero(gaps))]:
            cut = [filled[gap] + 1]
            halves = np.split(inked, cut, axis)
            for side in (0, 1):
                if _stands_by_lettering(halves[side], halves[1 - side]):
                    return np.ascontiguousarray(np.split(picture, cut, axis)[side])
    return None


def _stands_by_lettering(part: Mask, rest: Mask) -> bool:
    *_, width, height = cv2.boundingRect(part.astype(np.uint8))
    *_, rest_width, rest_height = cv2.boundingRect(rest.astype(np.uint8))
    if not (0.6 < width / height < 1.6 and rest_width > max(rest_height, width / 2)):
        return False
    letters = cv2.connectedComponentsWithStats(rest.astype(np.uint8))[2][1:, cv2.CC_STAT_HEIGHT]
    return len(letters) >= _LEAST_LETTERS and letters.max() <= _TALLEST_LETTER * height
