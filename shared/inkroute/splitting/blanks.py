"""Telling the blank side of a sheet from a page with very little on it. Lengths are in millimetres."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.splitting.ink import Ink, blobs_of
from inkroute.values import Pixels

_DARKEST_PAPER = 90
_EDGE = 5
"""Printers leave this band free, and scanners draw the sheet's shadow in it."""
_SKEWED_EDGE = 16
_DUST = 1.3
_SPECK = 2.2
_MOST_SPECKS = 6
_LETTER_GAP = 4
_HOLE = (3.5, 9.5)
_HOLE_MARGIN = 26
_CORNER = 25
_STAPLE = 15
_STREAK_WIDTH = 1.2
_MOST_BLOBS = 200
_CLEARLY_PRINTED = 0.015


def is_clearly_printed(pixels: Pixels) -> bool:
    """Whether a sample of the pixels has too much ink for a blank page. It settles most pages at once."""
    height, width = pixels.shape[:2]
    step = max(min(height, width) // 150, 1)
    sample = pixels[height // 8 : -height // 8 : step, width // 8 : -width // 8 : step]
    return sample.size > 0 and bool(np.mean(sample < sample.mean() / 2) > _CLEARLY_PRINTED)


def is_blank(ink: Ink) -> bool:
    """Whether a page has only dust, edge shadows, punched holes, staple marks, folds and streaks.

    In doubt a page is not blank: that costs an empty page in a document, and the other error loses one.
    """
    sides = ink.blobs[:, 2:4].max(axis=1) / ink.mm
    if ink.paper < _DARKEST_PAPER or np.count_nonzero(sides > _SPECK) > _MOST_BLOBS:
        return False
    marks = _inside_the_edge(ink) / np.array([ink.mm] * 4 + [ink.mm**2])
    sheet = np.array(ink.mask.shape[::-1]) / ink.mm
    marks = marks[marks[:, 2:4].max(axis=1) > _DUST]
    marks = marks[~(_holes(marks, sheet) | _streaks(marks, sheet))]
    staples = _staples(marks, sheet)
    if np.count_nonzero(staples) <= 2:
        marks = marks[~staples]
    if len(marks) > _MOST_SPECKS or (marks[:, 2:4] > _SPECK).any():
        return False
    # Specks lie apart, and small letters side by side.
    apart = np.linalg.norm(marks[:, None, :2] - marks[None, :, :2], axis=2)
    return int(np.count_nonzero(apart < _LETTER_GAP)) == len(marks)


def _inside_the_edge(ink: Ink) -> NDArray[np.int32]:
    """The blobs that remain without the edge band, and without the wedges that a skewed sheet leaves."""
    edge, wedge = (max(round(width * ink.mm), 1) for width in (_EDGE, _SKEWED_EDGE))
    mask = cv2.copyMakeBorder(ink.mask, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=1)
    cv2.floodFill(mask, None, (0, 0), 0)
    mask = mask[1:-1, 1:-1]
    mask[wedge:-wedge, wedge:-wedge] = ink.mask[wedge:-wedge, wedge:-wedge]
    mask[:edge] = mask[-edge:] = mask[:, :edge] = mask[:, -edge:] = 0
    return blobs_of(mask)


def _margins(marks: NDArray[np.float64], sheet: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far each mark reaches in from the nearer edge, across and down."""
    return np.minimum(marks[:, :2] + marks[:, 2:4], sheet - marks[:, :2])


def _holes(marks: NDArray[np.float64], sheet: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Discs, rings and crescents of a punch's size near an edge. A row of many is large print."""
    longer, shorter = marks[:, 2:4].max(axis=1), marks[:, 2:4].min(axis=1)
    sized = (longer >= _HOLE[0]) & (longer <= _HOLE[1]) & (shorter >= 0.4 * longer)
    holes = sized & (_margins(marks, sheet).min(axis=1) <= _HOLE_MARGIN)
    apart = np.linalg.norm(marks[holes, None, :2] - marks[None, holes, :2], axis=2)
    holes[holes] = np.count_nonzero(apart < 2 * _HOLE[1], axis=1) == 1
    return holes


def _staples(marks: NDArray[np.float64], sheet: NDArray[np.float64]) -> NDArray[np.bool_]:
    return (_margins(marks, sheet).max(axis=1) <= _CORNER) & (marks[:, 2:4].max(axis=1) <= _STAPLE)


def _streaks(marks: NDArray[np.float64], sheet: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Thin straight lines, from a fold or from dirt on the glass. A fold may come in pieces."""
    longer, shorter = marks[:, 2:4].max(axis=1), marks[:, 2:4].min(axis=1)
    piece = (shorter <= _STREAK_WIDTH) & (longer >= 5)
    across = (marks[:, 2:4] >= 0.7 * sheet).any(axis=1) & (shorter <= 0.04 * longer)
    return piece | (across & (marks[:, 4] <= _STREAK_WIDTH * longer))
