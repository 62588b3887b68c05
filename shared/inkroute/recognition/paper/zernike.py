"""Zernike moments of a shape (Teague 1980), the feature of a background blob."""

from functools import cache
from math import factorial

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Floats, Mask

_ORDER = 8
_SIDE = 32
_DISC = 2.0
"""The radius of the unit disc, in radii of gyration of the shape."""
_ORDERS = [(n, m) for n in range(_ORDER + 1) for m in range(n % 2, n + 1, 2)]
MOMENTS = len(_ORDERS)


def zernike_magnitudes(shape: Mask) -> Floats:
    """The magnitudes (25,) of the moments up to order 8, unchanged by the shape's place, size and rotation.

    The thesis names no order, and its source also uses the phases; magnitudes let one
    codebook serve reservoirs that open to any side. `shape` must not be empty.
    """
    # As bytes: OpenCV takes a float array with two columns for a polygon.
    moments = cv2.moments(shape.astype(np.uint8))
    area = moments["m00"]
    # A pixel is a square, whose own second moment is 1/6.
    step = 2 * _DISC * np.sqrt((moments["mu20"] + moments["mu02"]) / area + 1 / 6) / _SIDE
    reach = step * (_SIDE - 1) / 2
    grid = np.array([[step, 0, moments["m10"] / area - reach], [0, step, moments["m01"] / area - reach]])
    disc = cv2.warpAffine(
        shape.astype(np.float32), grid, (_SIDE, _SIDE), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    )
    return np.abs(_basis() @ disc.ravel())


@cache
def _basis() -> NDArray[np.complex64]:
    """The conjugate polynomials on the grid, a row each, weighted so that a product is a moment."""
    axis = (np.arange(_SIDE) + 0.5) * 2 / _SIDE - 1
    place = (axis + 1j * axis[:, None]).ravel()
    radius, angle = np.abs(place), np.angle(place)
    rows = [(n + 1) / np.pi * _radial(n, m, radius) * np.exp(-1j * m * angle) for n, m in _ORDERS]
    return (np.array(rows) * (radius <= 1) * (2 / _SIDE) ** 2).astype(np.complex64)


def _radial(n: int, m: int, radius: NDArray[np.float64]) -> NDArray[np.float64]:
    total = np.zeros_like(radius)
    for k in range((n - m) // 2 + 1):
        divisor = factorial(k) * factorial((n + m) // 2 - k) * factorial((n - m) // 2 - k)
        total += (-1) ** k * factorial(n - k) / divisor * radius ** (n - 2 * k)
    return total
