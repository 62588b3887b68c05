"""Where a mark's ink lies, so that copies at any place, size and angle can be drawn alike.

Ink pictures here are uint8 with 0 for paper. Transforms are 3x3 and act on (x, y, 1).
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.imaging import resized

Ink = NDArray[np.uint8]
Transform = NDArray[np.float64]


@dataclass(frozen=True)
class Pose:
    """The ink's centre, its standard deviations along and across its main axis, and that axis's angle."""

    centre: tuple[float, float]
    along: float
    across: float
    angle: float

    @classmethod
    def of(cls, ink: Ink) -> "Pose":
        moments = cv2.moments(ink)
        if not (mass := moments["m00"]):
            return cls((ink.shape[1] / 2, ink.shape[0] / 2), 1.0, 1.0, 0.0)
        xx, yy, xy = (moments[name] / mass for name in ("mu20", "mu02", "mu11"))
        mean, gap = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        # One pixel is added so that a dot or a ruled line still has an extent.
        along, across = np.sqrt(mean + gap + 1), np.sqrt(max(mean - gap, 0) + 1)
        centre = (moments["m10"] / mass, moments["m01"] / mass)
        return cls(centre, float(along), float(across), float(np.arctan2(2 * xy, xx - yy) / 2))

    @property
    def radius(self) -> float:
        return float(np.hypot(self.along, self.across))

    def centred(self, angle: float) -> Transform:
        """Moves the centre to the origin, and lays the direction `angle` along x."""
        return rotation(-angle) @ shift(-self.centre[0], -self.centre[1])

    def spread(self, angle: float) -> tuple[float, float]:
        """The standard deviations along and across the direction `angle`."""
        cos, sin = np.cos(angle - self.angle), np.sin(angle - self.angle)
        return np.hypot(self.along * cos, self.across * sin), np.hypot(self.along * sin, self.across * cos)


def shift(x: float, y: float) -> Transform:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)


def rotation(angle: float) -> Transform:
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def scaling(x: float, y: float | None = None) -> Transform:
    return np.array([[x, 0, 0], [0, x if y is None else y, 0], [0, 0, 1]], float)


def to_middle(shape: tuple[int, ...]) -> Transform:
    """Moves the origin to the middle of a picture of this shape."""
    return shift((shape[1] - 1) / 2, (shape[0] - 1) / 2)


def resizing(source: tuple[int, ...], target: tuple[int, ...]) -> Transform:
    """What `cv2.resize` does to coordinates between pictures of these shapes."""
    return shift(-0.5, -0.5) @ scaling(target[1] / source[1], target[0] / source[0]) @ shift(0.5, 0.5)


def draw(ink: Ink, transform: Transform, shape: tuple[int, ...]) -> Ink:
    """The ink on a new canvas, shrunk by area first so that thin strokes survive."""
    scale = math.sqrt(abs(transform[0, 0] * transform[1, 1] - transform[0, 1] * transform[1, 0]))
    if scale < 0.7:
        small = resized(ink, scale * 1.2)
        ink, transform = small, transform @ resizing(small.shape, ink.shape)
    return cv2.warpAffine(ink, transform[:2], shape[::-1])


def draw_centred(ink: Ink, linear: Transform, shape: tuple[int, ...]) -> Ink:
    """The ink turned or stretched about its middle, in the middle of a new canvas."""
    return draw(ink, to_middle(shape) @ linear @ np.linalg.inv(to_middle(ink.shape)), shape)


def at_full_strength(ink: Ink) -> Ink:
    """Scaled so that a hairline drawn small is as dark as a felt pen."""
    counts = cv2.calcHist([ink], [0], None, [256], [0, 256]).ravel()[16:].cumsum(dtype=np.int64)
    strong = 16 + np.searchsorted(counts, 0.9 * counts[-1])
    return cv2.convertScaleAbs(ink, alpha=255 / max(strong, 48))
