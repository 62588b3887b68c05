"""The first look at every page: is it blank, is it a separator sheet, and how is it laid out?"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.names import SplitMode
from inkroute.splitting.blanks import is_blank, is_clearly_printed
from inkroute.splitting.ink import find_ink, shrunk
from inkroute.splitting.layout import measure_layout
from inkroute.splitting.separators import bears_mail, has_patch_code, separator_codes_on
from inkroute.values import Pixels

_FEW_BLOBS = 250
"""More than a separator sheet has, with its few words, and fewer than most letters."""
_BARCODE_AREA = 1700 * 2200
"""A letter sheet at 200 dpi."""


class Inspection(NamedTuple):
    """`cues` are the measures of layout that the cutter uses; a blank page or a separator has none.

    A page of mail that bears a separator's code is no separator: it `opens` a document.
    """

    blank: bool = False
    separator: bool = False
    cues: tuple[float, ...] = ()
    opens: bool = False


def inspect(
    pixels: Pixels, mode: SplitMode, separator_codes: Collection[str] = (), single_page: bool = False
) -> Inspection:
    """Look at a page before any other work is spent on it.

    In `none` mode no page is a separator. In `check` mode only large barcodes on nearly empty pages
    are sought, since a full search costs several times as much as decoding the page.
    """
    if mode == "none" and single_page and is_clearly_printed(pixels):
        return Inspection()
    grey = to_grey(pixels)
    ink = find_ink(grey)
    if is_blank(ink):
        return Inspection(blank=True)
    if mode == "none":
        return Inspection(cues=measure_layout(ink))
    if mode == "check":
        sparse = np.count_nonzero(ink.blobs[:, 2:4].max(axis=1) > ink.mm) <= _FEW_BLOBS
        codes = separator_codes_on(ink.grey, separator_codes) if sparse else []
    else:
        finer = shrunk(grey, _BARCODE_AREA)
        found = separator_codes_on(finer, separator_codes)
        codes = [box.rescaled(finer.shape, ink.grey.shape) for box in found]
    coded = bool(codes) or has_patch_code(ink)
    if coded and not bears_mail(ink, codes):
        return Inspection(separator=True)
    return Inspection(cues=measure_layout(ink), opens=coded)
