"""The regions of a page that are not plain text (Chandra, section 3.1.1)."""

from collections.abc import Iterator

import cv2
import numpy as np

from inkroute.common.imaging import ink_mask, resized, to_grey
from inkroute.values import Box, Grey, Mask, Pixels

_LONG_SIDE = 1100
# All lengths below are pixels of the working page.
_CORE = 5
_GAPS = ((1, 1), (3, 3), (7, 3), (13, 7), (31, 7), (25, 21))
_LEAST_WIDTH, _LEAST_HEIGHT, _TEXT_HEIGHT = 18, 15, 21
_MOST_WIDTH, _MOST_HEIGHT = 480, 330
_INK_LEVEL = 0.8
_SAME_IOU = 0.85
_MOST_REGIONS = 200


def working_page(pixels: Pixels) -> Grey:
    """The page in grey and 1,100 pixels on its long side, about 100 dpi, whatever it was scanned at."""
    return resized(to_grey(pixels), _LONG_SIDE / max(pixels.shape[:2]))


def page_ink(page: Grey) -> Mask:
    """The pixels darker than the paper near them. A global threshold loses a pale seal beside black type."""
    if not (ink := ink_mask(page)).any():
        return ink
    brightest = cv2.dilate(resized(page, 1 / 16), np.ones((9, 9), np.uint8))
    return page < _INK_LEVEL * cv2.resize(brightest, page.shape[::-1])


def eroded_both_ways(mask: Mask, across: int, down: int) -> Mask:
    """What survives erosion by a horizontal line AND by a vertical one, of these lengths in pixels."""
    picture = mask.view(np.uint8)
    horizontal = cv2.erode(picture, np.ones((1, across), np.uint8))
    vertical = cv2.erode(picture, np.ones((down, 1), np.uint8))
    return (horizontal & vertical).view(bool)


def solid_ink(ink: Mask) -> Mask:
    """The thesis's `img_hv`: the ink that is thicker than the strokes of type."""
    return eroded_both_ways(ink, _CORE, _CORE)


def non_text_regions(ink: Mask) -> list[Box]:
    """The boxes on a working page that may be marks, largest first. They may nest.

    Departure: in the thesis, the regions are the components of the eroded ink. That loses thin pen strokes
    and lettered seals, and leaves a logo in pieces. Here the regions are components of the whole ink, after
    gaps of several lengths are filled by eroding the background. The eroded ink only helps to select them:
    a component is non-text if it holds some, or is taller than a line of type.
    `tests.benchmarks.departures erosion` compares the two.
    """
    solid = solid_ink(ink)
    found = {box for across, down in _GAPS for box in _components(ink, solid, across, down)}
    regions: list[Box] = []
    for box in sorted(found, key=lambda box: (-box.area, box)):
        if len(regions) < _MOST_REGIONS and all(box.iou(other) < _SAME_IOU for other in regions):
            regions.append(box)
    return regions


def _components(ink: Mask, solid: Mask, across: int, down: int) -> Iterator[Box]:
    joined = ~eroded_both_ways(~ink, across, down)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(joined.view(np.uint8))
    least_heights = np.where(np.bincount(labels[solid], minlength=count), _LEAST_HEIGHT, _TEXT_HEIGHT)
    widths, heights = stats[:, 2] - across + 1, stats[:, 3] - down + 1
    wanted = (widths >= _LEAST_WIDTH) & (widths <= _MOST_WIDTH)
    wanted &= (heights >= least_heights) & (heights <= _MOST_HEIGHT)
    for label in np.flatnonzero(wanted[1:]) + 1:
        x, y, width, height = stats[label, :4].tolist()
        around = np.s_[y : y + height, x : x + width]
        left, top, width, height = cv2.boundingRect((ink[around] & (labels[around] == label)).view(np.uint8))
        yield Box(x + left, y + top, x + left + width, y + top + height)
