"""How large the print on a page is, so that marks are judged against it and not against the paper."""

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.values import Pixels

# In the pixels of a view. Letters and invoices on A4 have lines of 6 to 10; till receipts, of 11 to 20.
_USUAL_LINE, _LARGEST_USUAL_LINE = 8, 10
_LEAST_SCALE = 0.4

_JOINS_WORDS = 21
_SAMPLED_COLUMNS = 6  # every so many
_THINNEST_LINE = 3  # anything thinner is a rule or a speck
_FEWEST_CROSSINGS = 120


def print_scale(view: Pixels) -> float:
    """The factor, at most 1, that gives the print in a view the size that it has on an ordinary letter."""
    height = line_height(view)
    if height is None or height <= _LARGEST_USUAL_LINE:
        return 1.0
    return max(_USUAL_LINE / height, _LEAST_SCALE)


def line_height(view: Pixels) -> float | None:
    """The median height in pixels of the lines of print, which may run across or down the view.

    None where there is too little print to say.
    """
    grey = to_grey(view)
    otsu = cv2.threshold(np.ascontiguousarray(grey[::3, ::3]), 0, 1, cv2.THRESH_OTSU)[0]
    # A little lighter than Otsu's threshold, or faded print falls apart.
    ink = cv2.threshold(grey, otsu + (255 - otsu) / 5, 1, cv2.THRESH_BINARY_INV)[1]
    across = cv2.dilate(ink, np.ones((1, _JOINS_WORDS), np.uint8))
    down = cv2.dilate(ink, np.ones((_JOINS_WORDS, 1), np.uint8))
    # Smearing along the lines covers less paper than smearing across them. Most sheets are fed upright.
    lines = cv2.transpose(across) if cv2.countNonZero(across) <= 1.15 * cv2.countNonZero(down) else down
    columns = cv2.copyMakeBorder(lines[::_SAMPLED_COLUMNS], 0, 0, 1, 1, cv2.BORDER_CONSTANT).ravel()
    edges = np.flatnonzero(columns[1:] != columns[:-1])
    heights = edges[1::2] - edges[::2]
    heights = heights[heights >= _THINNEST_LINE]
    return float(np.median(heights)) if len(heights) >= _FEWEST_CROSSINGS else None
