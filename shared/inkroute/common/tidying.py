"""Bringing a crop from any scanner or camera to dark ink on white paper."""

import numpy as np

from inkroute.common.imaging import ink_mask, is_bilevel, resized, to_grey
from inkroute.values import Floats, Grey, Mask, Pixels

_LONGEST_SIDE = 1000
_PROBES = 48
_PAPER_GRAIN = 0.15
"""The share of the contrast below the paper's level that is grain or JPEG ringing, not ink."""


def tidy(pixels: Pixels) -> Grey:
    """A crop as every later stage expects it: grey, unshaded, at full contrast, of bounded size."""
    grey = to_grey(np.ascontiguousarray(pixels))
    if max(grey.shape) > _LONGEST_SIDE:
        grey = resized(grey, _LONGEST_SIDE / max(grey.shape))
    if is_bilevel(grey) and grey.max():
        return grey
    ink = ink_mask(grey)
    if not ink.any():
        return np.full_like(grey, 255)
    darkest = float(np.percentile(grey[ink], 10))
    if darkest == 0 and (grey[~ink] == 255).mean() > 0.9:
        return grey
    paper = _paper_level(grey, ink)
    contrast = np.maximum(paper - darkest, 1) * (1 - _PAPER_GRAIN)
    return (np.clip((grey - np.float32(darkest)) / contrast, 0, 1) * 255).round().astype(np.uint8)


def _paper_level(grey: Grey, ink: Mask) -> Floats:
    """The plane through the paper's brightness. A local estimate would hollow out a solid logo."""
    step = max(min(grey.shape) // _PROBES, 1)
    rows, columns = (index * step for index in np.nonzero(~ink[::step, ::step]))
    if not len(rows):
        return np.full(grey.shape, grey.max(), np.float32)
    levels, places = grey[rows, columns], np.stack([rows, columns, np.ones_like(rows)], 1)
    plane = np.linalg.lstsq(places, levels)[0]
    # The fringes of strokes pull the first fit down, so fit again to what lies above it.
    bright = levels >= places @ plane - 1
    down, across, level = np.linalg.lstsq(places[bright], levels[bright])[0]
    row, column = np.ogrid[: grey.shape[0], : grey.shape[1]]
    return np.clip(down * row + across * column + level, levels.min(), levels.max()).astype(np.float32)
