"""The emblem of a logo that also spells out a name. People and detectors box either, so both must match."""

import numpy as np

from inkroute.recognition.pose import Ink

_LEAST_GAP = 0.04
_LEAST_HEIGHT = 0.85


def emblem(picture: Ink) -> Ink | None:
    """The compact part that stands beside or above a line of lettering, if there is one."""
    for turned in (False, True):
        inked = (picture.T if turned else picture) > 96
        columns = np.flatnonzero(inked.any(0))
        if len(columns) < 2:
            return None
        gaps = np.diff(columns) - 1
        # Lines of lettering may be farther apart than the first is from the emblem above it.
        widest = int(np.argmax(gaps > 0) if turned else gaps.argmax())
        cut = columns[widest] + 1
        for part, rest in ((np.s_[:cut], np.s_[cut:]), (np.s_[cut:], np.s_[:cut])):
            (height, width), (rest_height, rest_width) = _size(inked[:, part]), _size(inked[:, rest])
            if turned:
                lettering = gaps[widest] > 0 and rest_height > 2 * rest_width and width > rest_width
            else:
                apart = gaps[widest] >= max(_LEAST_GAP * height, 2 * _letter_gap(gaps))
                lettering = apart and rest_width > width and height >= _LEAST_HEIGHT * rest_height
            if lettering and 0.5 < width / height < 2:
                return np.ascontiguousarray(picture[part] if turned else picture[:, part])
    return None


def _letter_gap(gaps: np.ndarray) -> float:
    others = np.sort(gaps[gaps > 0])[:-1]
    return float(np.median(others)) if len(others) else 0


def _size(inked: np.ndarray) -> tuple[int, int]:
    rows, columns = np.flatnonzero(inked.any(1)), np.flatnonzero(inked.any(0))
    return int(np.ptp(rows)) + 1, int(np.ptp(columns)) + 1
