"""Standing a picture as a viewer shows it: square pixels, and the right way up."""

import cv2
import numpy as np

from inkroute.pages.limits import MAX_COLOUR_PIXELS
from inkroute.values import Pixels

ORIENTATION_TAG = 274

_FAX_WIDTH = 1728
_STANDARD_FAX_ROWS = range(1000, 1400)
_STANDARD_FAX_DPI = (204.0, 98.0)
_LONGEST_SHEET = 2.0
"""Legal paper is 1.65 times as long as it is wide."""


def oriented(pixels: Pixels, orientation: object) -> Pixels:
    """Apply an EXIF orientation; anything but 2 to 8 means none. May overwrite `pixels`."""
    if orientation in (5, 6, 7, 8):
        pixels = cv2.transpose(pixels)
    for codes, axis in (((2, 6), 1), ((3, 7), -1), ((4, 8), 0)):
        if orientation in codes:
            return cv2.flip(pixels, axis, dst=pixels)
    return pixels


def with_square_pixels(pixels: Pixels, dpi: tuple[float, float] | None) -> Pixels:
    stored = pixels.shape[1], pixels.shape[0]
    size = square_size(stored, dpi)
    return pixels if size == stored else cv2.resize(pixels, size, interpolation=cv2.INTER_LINEAR)


def square_size(stored: tuple[int, int], dpi: tuple[float, float] | None) -> tuple[int, int]:
    """Width and height with the coarser axis stretched, unless the tags (across, down) cannot be true."""
    width, height = stored
    if dpi is None or not all(50 <= value <= 2400 for value in dpi):
        return stored
    across, down = dpi
    # A fine-mode fax is 4% off square, which is not worth blurring the page for.
    if not 1.1 < max(dpi) / min(dpi) < 4.5:
        return stored
    size = (round(width * max(down / across, 1)), round(height * max(across / down, 1)))
    unlike_paper = _elongation(*size) > max(_LONGEST_SHEET, 1.1 * _elongation(width, height))
    if (unlike_paper and _elongation(width, height) > 1.2) or np.prod(size) > MAX_COLOUR_PIXELS:
        return stored
    return size


def fax_resolution(size: tuple[int, int], dpi: tuple[float, float] | None) -> tuple[float, float] | None:
    """A fax-coded page of this shape is a standard-mode fax that lost its tags, or got a screen's."""
    untagged = dpi is None or not max(dpi) > 96
    return _STANDARD_FAX_DPI if untagged and size[0] == _FAX_WIDTH and size[1] in _STANDARD_FAX_ROWS else dpi


def _elongation(width: int, height: int) -> float:
    return max(width, height) / min(width, height)
