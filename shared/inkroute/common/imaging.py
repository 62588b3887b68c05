"""Small image operations that several stages share."""

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Grey, Mask, Pixels

_LEAST_CONTRAST = 24


def to_grey(pixels: Pixels) -> Grey:
    return pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)


def is_bilevel(grey: Grey) -> bool:
    """Whether every pixel is pure black or pure white."""
    return not cv2.countNonZero(cv2.inRange(grey, 1, 254))


def ink_mask(grey: Grey) -> Mask:
    """The dark pixels by Otsu's threshold. A picture with almost no contrast has none."""
    if int(grey.max()) - int(grey.min()) < _LEAST_CONTRAST:
        return np.zeros(grey.shape, bool)
    return cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1].astype(bool)


def black_on_white(mask: Mask) -> Grey:
    return (~mask).astype(np.uint8) * np.uint8(255)


def resized(pixels: Pixels, scale: float) -> Pixels:
    """The picture at `scale`. Shrinking averages by area, so thin strokes fade and do not vanish."""
    size = (max(round(pixels.shape[1] * scale), 1), max(round(pixels.shape[0] * scale), 1))
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR)


def cell_sums(grey: Grey, side: int) -> NDArray[np.int32]:
    """The sum of each whole square of `side` pixels, in a picture of up to eight million pixels."""
    corners = cv2.integral(grey)[::side, ::side]
    rows = corners[1:] - corners[:-1]
    return rows[:, 1:] - rows[:, :-1]


def encode_png(pixels: Pixels) -> bytes:
    ordered = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR)
    return cv2.imencode(".png", ordered)[1].tobytes()


def decode_png(data: bytes) -> Pixels:
    """The inverse of `encode_png`. Users' files go through `inkroute.pages` instead."""
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
    return pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB)
