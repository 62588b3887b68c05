"""Finding the ink of a crop whatever its shade, and the size at which the network looks at it."""

import cv2
import numpy as np

from inkroute.common.imaging import is_bilevel, resized
from inkroute.values import Grey, Mask

WORKING_AREA = 40_000
"""Pixels. A signature has about the same detail at any resolution, so it is scaled by its area."""
_LARGEST_AREA = 400_000
_LARGEST_SIDE = 2048
_MOST_ENLARGEMENT = 2.0
_LEAST_CONTRAST = 24
_FAINTEST_INK = 44


def darkness(crop: Grey) -> Grey:
    """0 on paper, however it is tinted or shaded, and 255 on the darkest ink. All 0 if there is none."""
    if is_bilevel(crop):
        return ~crop if crop.max() else np.zeros_like(crop)
    coarse = resized(crop, min(64 / np.sqrt(crop.size), 1))
    paper = cv2.blur(cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8)), (9, 9))
    dark = ~cv2.divide(crop, cv2.resize(np.maximum(paper, 1), crop.shape[::-1]), scale=255)
    if dark.max() < _LEAST_CONTRAST:
        return np.zeros_like(crop)
    return cv2.convertScaleAbs(dark, alpha=255 / max(int(dark.max()), 4 * _LEAST_CONTRAST))


def dark_ink(dark: Grey) -> Mask:
    """Pixels nearly half as dark as the darkest near them, so a pale pen survives beside black print."""
    reach = 2 * int(np.clip(np.sqrt(dark.size) / 120, 2, 8)) + 1
    nearby = cv2.dilate(dark, np.ones((reach, reach), np.uint8))
    ink = dark > cv2.convertScaleAbs(nearby, alpha=0.45)
    grain = float(np.median(dark[::4, ::4]))
    return ink & (dark > min(max(_FAINTEST_INK, 4 * grain), 127))


def stroke_width(ink: Mask) -> float:
    """The mean width in pixels: twice the area over the length of the outline."""
    steps = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    return 2 * np.count_nonzero(ink) / max(steps * np.pi / 4, 1)


def working_scale(ink: Mask) -> float:
    """Towards `WORKING_AREA`, but a generous crop is not shrunk until its strokes are under a pixel."""
    wanted = max(np.sqrt(WORKING_AREA / ink.size), 1 / max(stroke_width(ink), 1))
    largest = min(np.sqrt(_LARGEST_AREA / ink.size), _LARGEST_SIDE / max(ink.shape))
    return float(min(wanted, largest, _MOST_ENLARGEMENT))


def ink_window(ink: Mask, margin: int = 0) -> tuple[slice, slice]:
    """The rows and columns that hold ink, with as much of `margin` as there is."""
    x, y, width, height = cv2.boundingRect(np.ascontiguousarray(ink).view(np.uint8))
    return np.s_[max(y - margin, 0) : y + height + margin, max(x - margin, 0) : x + width + margin]
