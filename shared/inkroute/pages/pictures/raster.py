"""From a Pillow image in any mode to 8-bit pixels on white paper, in bounded memory."""

import math
from collections.abc import Callable

import cv2
import numpy as np
from PIL import Image

from inkroute.common.imaging import to_grey
from inkroute.values import Grey, Pixels

_BAND_PIXELS = 1_000_000
_KEPT_GREY_PIXELS = 72_000_000
_KEPT_COLOUR_PIXELS = 26_000_000
_LEAST_COLOUR = 8
"""Channels that differ by no more than this everywhere hold only rounding noise."""
_NARROWEST_PAGE = 600
"""A smaller picture may be the crop of a white logo on black."""
_NEGATIVE_SHARE, _WIDE_SHARE = 0.7, 0.3

Band = Callable[[int, int], Image.Image]
"""The rows from `top` to `bottom` of a picture, in mode L or RGB."""


def reduction(size: tuple[int, int], grey: bool) -> int:
    """The whole factor by which a page is shrunk: 1 up to A4 at 400 dpi in colour, and A3 at 600 in grey."""
    return math.ceil(math.sqrt(size[0] * size[1] / (_KEPT_GREY_PIXELS if grey else _KEPT_COLOUR_PIXELS)))


def load_in_place(image: Image.Image) -> Grey:
    """Decode an unloaded image of mode 1 or L straight into an array.

    Pillow holds both modes as one byte a pixel, so it can be handed the array as its memory.
    Copying out afterwards would cost almost as much as decoding a fax page does.
    """
    pixels = np.zeros((image.height, image.width), np.uint8)
    memory = image.im = Image.frombuffer("L", image.size, pixels, "raw", "L", 0, 1).im
    image.load()
    if image.im is not memory:
        return to_pixels(image)
    return pixels if reduction(image.size, grey=True) == 1 else to_pixels(Image.fromarray(pixels))


def to_pixels(image: Image.Image) -> Pixels:
    """(height, width) if the image has no colour, else (height, width, 3)."""
    image.load()
    white = _white_level(image)

    def band(top: int, bottom: int) -> Image.Image:
        part = image.crop((0, top, image.width, bottom))
        if white is None:
            return on_paper(part)
        levels = np.nan_to_num(np.asarray(part, np.float32)) * (255 / white)
        return Image.fromarray(levels.round().clip(0, 255).astype(np.uint8))

    return join_bands(image.size, band)


def join_bands(size: tuple[int, int], band: Band) -> Pixels:
    """Assemble a page a few rows at a time, so that no conversion holds a second whole copy."""
    width, height = size
    grey = band(0, 1).mode == "L"
    factor = reduction(size, grey)
    shape = (math.ceil(height / factor), math.ceil(width / factor))
    pixels = np.empty(shape if grey else (*shape, 3), np.uint8)
    rows = max(_BAND_PIXELS // width // factor, 1)
    for row in range(0, len(pixels), rows):
        part = band(row * factor, min((row + rows) * factor, height))
        pixels[row : row + rows] = np.asarray(part.reduce(factor) if factor > 1 else part)
    return without_idle_colour(pixels)


def on_paper(image: Image.Image) -> Image.Image:
    """The image in mode L or RGB, with white behind whatever is transparent."""
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    if not image.has_transparency_data:
        return image if image.mode == mode else image.convert(mode)
    layer = image.convert("LA" if mode == "L" else "RGBA")
    paper = Image.new(mode, image.size, "white")
    paper.paste(layer.convert(mode), mask=layer.getchannel("A"))
    return paper


def without_idle_colour(pixels: Pixels) -> Pixels:
    """Grey, if the three channels say the same."""
    if pixels.ndim == 2:
        return pixels
    rows = max(_BAND_PIXELS // pixels.shape[1], 1)
    for top in range(0, len(pixels), rows):
        red, green, blue = cv2.split(pixels[top : top + rows])
        if max(cv2.norm(red, green, cv2.NORM_INF), cv2.norm(blue, green, cv2.NORM_INF)) > _LEAST_COLOUR:
            return pixels
    return to_grey(pixels)


def dark_on_light(pixels: Pixels) -> Pixels:
    """Invert a page of thin white strokes on black: a fax with the wrong polarity, or a negative."""
    if pixels.ndim == 3 or min(pixels.shape) < _NARROWEST_PAGE:
        return pixels
    sample = pixels[::37, ::37]
    if np.count_nonzero(sample < 64) < _NEGATIVE_SHARE * sample.size:
        return pixels
    light = cv2.compare(pixels, 128, cv2.CMP_GT)
    side = max(pixels.shape) // 200
    # A slip of paper on a scanner's black lid is light too, but in wide areas.
    wide = cv2.countNonZero(cv2.erode(light, np.ones((side, side), np.uint8)))
    return cv2.bitwise_not(pixels) if wide < _WIDE_SHARE * cv2.countNonZero(light) else pixels


def _white_level(image: Image.Image) -> float | None:
    """The value of white in a grey image of more than 8 bits. Scanners put 10 or 12 bits in 16."""
    if image.mode != "F" and not image.mode.startswith("I"):
        return None
    rows = max(_BAND_PIXELS // image.width, 1)
    bands = (image.crop((0, top, image.width, top + rows)) for top in range(0, image.height, rows))
    peak = max(float(np.nan_to_num(np.asarray(band)).max()) for band in bands)
    if image.mode == "F" and peak <= 1:
        return 1.0
    return 2.0 ** max(int(peak).bit_length(), 8) - 1
