"""Recognising separator sheets: Kodak patch codes, and barcodes or QR codes with a configured text."""

from collections.abc import Collection

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from inkroute.splitting.ink import Ink
from inkroute.values import Box, Grey

NARROW, WIDE = 0.08, 0.20
"""The bars of a patch code, in inches (Kodak A-61599). The three spaces between them are narrow."""
PATCHES = {
    "T": (NARROW, WIDE, NARROW, WIDE),
    "2": (WIDE, NARROW, NARROW, WIDE),
    "3": (WIDE, NARROW, WIDE, NARROW),
}
"""The patch codes that separate documents. Codes 1, 4 and 6 switch a scanner's settings."""

_PATCH_WIDTH = 0.8
_SHARES = np.array([np.insert(bars, (1, 2, 3), NARROW) for bars in PATCHES.values()]) / _PATCH_WIDTH
_TOLERANCE = 0.04
_PATCH_MM = (14, 30)
_SHORTEST_BARS_MM = 35
_SCAN_EVERY_MM = 4
_LONGEST_WORD_MM = 25
_LONGEST_CAPTION_MM = 330
"""Of letters and words laid end to end: about three lines of print. Our own sheet has half of that."""


def has_patch_code(ink: Ink) -> bool:
    """Whether the bars of patch T, 2 or 3 run across or down the page."""
    sides = ink.blobs[:, 2:4]
    long, solid = sides.max(axis=1) >= _SHORTEST_BARS_MM * ink.mm, ink.blobs[:, 4] >= 50 * ink.mm**2
    if not (long & solid).any():
        return False
    step = max(round(_SCAN_EVERY_MM * ink.mm), 1)
    return any(_crosses_bars(lines[::step] < 128, ink.mm) for lines in (ink.grey, ink.grey.T))


def separator_codes_on(grey: Grey, codes: Collection[str]) -> list[Box]:
    """The barcodes and QR codes whose whole text is one of `codes`, in either case."""
    from inkroute.text.barcodes import read_barcodes

    wanted = {code.strip().casefold() for code in codes}
    found = read_barcodes(np.ascontiguousarray(grey)) if wanted else ()
    return [each.box for each in found if each.text.strip().casefold() in wanted]


def bears_mail(ink: Ink, codes: Collection[Box]) -> bool:
    """Whether a page has more print, beside these `codes`, than the caption of a separator sheet."""
    sides = ink.blobs[:, 2:4]
    middles, lengths = ink.blobs[:, :2] + sides / 2, sides.max(axis=1) / ink.mm
    is_print = (lengths > 1) & (lengths < _LONGEST_WORD_MM)
    for box in codes:
        is_print &= ((middles < (box.x0, box.y0)) | (middles > (box.x1, box.y1))).any(axis=1)
    return bool(lengths[is_print].sum() > _LONGEST_CAPTION_MM)


def _crosses_bars(lines: NDArray[np.bool_], mm: float) -> bool:
    """Whether enough scan lines in a row meet a patch code at about the same place."""
    padded = np.pad(lines, ((0, 0), (1, 1)))
    edges = np.flatnonzero(np.diff(padded.ravel()))
    if len(edges) < 8:
        return False
    # Each window begins where ink does. The edges before and after it give the quiet zones.
    edges = np.concatenate([[-padded.size], edges, [2 * padded.size]])
    runs = np.diff(sliding_window_view(edges, 10)[::2], axis=1)
    bars, starts = runs[:, 1:-1], edges[1::2][: len(runs)]
    width = bars.sum(axis=1)
    fits = (np.abs(bars[:, None] / width[:, None, None] - _SHARES).max(axis=2) <= _TOLERANCE).any(axis=1)
    fits &= (width >= _PATCH_MM[0] * mm) & (width <= _PATCH_MM[1] * mm)
    fits &= runs[:, [0, -1]].min(axis=1) >= 0.15 * width
    line, place = np.divmod(starts[fits], padded.shape[1])
    needed = _SHORTEST_BARS_MM // _SCAN_EVERY_MM
    ahead = line[None, :] - line[:, None]
    along = (ahead >= 0) & (ahead <= needed) & (np.abs(place[None, :] - place[:, None]) <= 4 * mm)
    return bool((along.sum(axis=1) >= needed).any())
