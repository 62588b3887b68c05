"""Finding lines of text from their cores, as a DB network marks them (Liao et al. 2020).

The network has learnt to imitate PP-OCR's detector, and is much quicker.
"""

import math
from collections.abc import Callable

import cv2
import numpy as np

from inkroute.models import Models
from inkroute.text.ocr.strips import Strip, strip_around
from inkroute.text.survey import scaled
from inkroute.values import Floats, Grey

QUICK_FILE = "lines.onnx"

Cores = Callable[[Grey], Floats]
"""Each pixel's odds of being in a line's core, for a picture whose sides are multiples of 32."""

_LETTER_PIXELS = 10
"""How high the networks see a page's usual letters."""
_LEAST_PIXELS, _MOST_PIXELS = 700_000, 3_000_000
"""How large they see the page."""
_TILE_PIXELS = 500_000
_OVERLAP = 32
_MARGIN, _LEAST_SIDE = 16, 128
_LEAST_CONTRAST = 10
_IN_A_CORE, _LEAST_MEAN = 0.2, 0.4
"""The odds of each pixel of a line's core, and of their average."""
_UNCLIP = 1.5


def finding_scale(letter_height: float, page_area: int) -> float:
    """The scale at which the networks should see a page."""
    wanted = _LETTER_PIXELS / letter_height
    least, most = (math.sqrt(pixels / page_area) for pixels in (_LEAST_PIXELS, _MOST_PIXELS))
    return min(max(wanted, min(least, 2 * wanted)), most)


def quick_cores(models: Models) -> Cores:
    network = models.network(QUICK_FILE)
    return lambda grey: network(cv2.bitwise_not(grey)[None])[0][0]


class LineFinder:
    def __init__(self, cores: Cores) -> None:
        self._cores = cores

    def find(self, grey: Grey, scale: float) -> list[Strip]:
        """The lines in a picture, which the network sees at `scale`."""
        odds = self._odds_where_inked(scaled(grey, scale))
        cores = (odds > _IN_A_CORE).astype(np.uint8)
        strips = []
        for outline in cv2.findContours(cores, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
            x, y, width, height = cv2.boundingRect(outline)
            window = np.s_[y : y + height, x : x + width]
            if min(width, height) < 3 or cv2.mean(odds[window], cores[window])[0] < _LEAST_MEAN:
                continue
            core = strip_around(outline)
            # The network marks a shrunken line; the margin that it lost is area over perimeter.
            length, height = core.length - 1, core.height - 1
            margin = _UNCLIP * length * height / (2 * (length + height))
            strips.append(core.grown(margin, margin).scaled(1 / scale))
        return strips

    def _odds_where_inked(self, grey: Grey) -> Floats:
        """The network's time goes with the area, so it is not shown empty rows and margins."""
        odds = np.zeros(grey.shape, np.float32)
        edges = cv2.absdiff(grey, cv2.blur(grey, (7, 1))) > _LEAST_CONTRAST
        # A speck has edges too, but few neighbours with any.
        inked = cv2.blur(edges.view(np.uint8) * np.uint8(255), (15, 7)) > 44
        if inked.any():
            rows = np.flatnonzero(cv2.dilate(inked.any(axis=1).view(np.uint8), np.ones((13, 1), np.uint8)))
            columns = np.flatnonzero(inked.any(axis=0))
            across = slice(max(columns[0] - 16, 0), columns[-1] + 16)
            odds[rows, across] = self.odds(grey[rows, across])
        return odds

    def odds(self, grey: Grey) -> Floats:
        """Each pixel's odds of being in a line's core. Bands are run one by one, to bound the memory."""
        height, width = grey.shape
        # The network misses lines at the very edge, and lines in a very low picture.
        down, across = max(height + 2 * _MARGIN, _LEAST_SIDE), max(width, _LEAST_SIDE)
        down, across = down + -down % 32 - height, across + -across % 32 - width
        above, left, paper = down // 2, across // 2, float(np.median(grey[::4, ::4]))
        edges = above, down - above, left, across - left
        padded = cv2.copyMakeBorder(grey, *edges, cv2.BORDER_CONSTANT, value=paper)
        step = max(math.ceil(len(padded) / math.ceil(padded.size / _TILE_PIXELS) / 32), 4) * 32
        bands = []
        for top in range(0, len(padded), step):
            start = max(top - _OVERLAP, 0)
            odds = self._cores(padded[start : top + step + _OVERLAP])
            bands.append(odds[top - start : top - start + step])
        return np.vstack(bands)[above : above + height, left : left + width]
