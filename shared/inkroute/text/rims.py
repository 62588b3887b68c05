"""The rim of a round or oval seal, and its ring of letters unrolled into a straight band."""

import math

import cv2
import numpy as np

from inkroute.values import Floats, Grey, Mask

OUTER, INNER = 1.06, 0.42
"""The part of a seal that is unrolled, in radii."""
_TRIES = 60

Rim = tuple[Floats, Floats]
"""An ellipse: its centre, and the matrix that takes the unit circle to it."""


def find_rim(ink: Mask) -> Rim | None:
    """The ellipse that the outermost ink follows, by RANSAC; None if the seal is not round or oval."""
    height, width = ink.shape
    angles = np.linspace(0, 2 * np.pi, 120, endpoint=False)[:, None]
    reach = np.linspace(1.45, 0.5, 150)
    x = (width / 2 + np.cos(angles) * reach * width / 2).astype(int).clip(0, width - 1)
    y = (height / 2 + np.sin(angles) * reach * height / 2).astype(int).clip(0, height - 1)
    rays = ink[y, x]
    hit = np.flatnonzero(rays.any(axis=1))
    if len(hit) < 60:
        return None
    first = rays[hit].argmax(axis=1)
    points = np.column_stack([x[hit, first], y[hit, first]]).astype(np.float32)
    rng, best = np.random.default_rng(0), np.zeros(len(points), bool)
    for _ in range(_TRIES):
        spread = rng.integers(len(points)) + np.arange(6) * len(points) // 7 + rng.integers(0, 8, 6)
        if rim := _ellipse(points[spread % len(points)], min(ink.shape)):
            near = np.abs(np.linalg.norm((points - rim[0]) @ np.linalg.inv(rim[1]).T, axis=1) - 1) < 0.02
            best = max(best, near, key=np.count_nonzero)
    return _ellipse(points[best], min(ink.shape)) if best.sum() >= 0.55 * len(angles) else None


def _ellipse(points: Floats, side: int) -> Rim | None:
    centre, axes, degrees = cv2.fitEllipseDirect(points)
    if not 0.6 * side < min(axes) <= max(axes) < 3 * side:
        return None
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turn = np.array([[cos, -sin], [sin, cos]])
    return np.array(centre, np.float32), (turn @ np.diag(axes) @ turn.T / 2).astype(np.float32)


def unrolled(grey: Grey, rim: Rim) -> Grey:
    """The seal's ring as a band: clockwise from the top, with the rim uppermost."""
    centre, shape = rim
    angles = np.linspace(-np.pi / 2, 1.5 * np.pi, 720)
    edge = np.column_stack([np.cos(angles), np.sin(angles)]) @ shape.T
    radius = float(np.linalg.svd(shape, compute_uv=False).min())
    along = np.gradient(edge, axis=0)
    inwards = along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1, keepdims=True)
    # Even steps at the depth where the letters usually are, so that an oval does not stretch them.
    travelled = np.cumsum(np.linalg.norm(np.gradient(edge + 0.22 * radius * inwards, axis=0), axis=1))
    steps = np.arange(travelled[0], travelled[-1])
    edge, inwards = (np.column_stack([np.interp(steps, travelled, v) for v in a.T]) for a in (edge, inwards))
    depths = np.arange((1 - OUTER) * radius, (1 - INNER) * radius)[:, None, None]
    places = (centre + edge + depths * inwards).astype(np.float32)
    return cv2.remap(grey, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def middle(grey: Grey, rim: Rim, depth: float, paper: int) -> Grey:
    """The seal with paper in place of all that is less than `depth` pixels into its unrolled band."""
    centre, shape = rim
    axes, radii, _ = np.linalg.svd(shape)
    inner = np.maximum(radii + (OUTER - 1) * radii.min() - depth, 1)
    degrees = math.degrees(math.atan2(axes[1, 0], axes[0, 0]))
    ellipse = (centre.tolist(), (2 * inner).tolist(), degrees)
    inside = cv2.ellipse(np.zeros(grey.shape, np.uint8), ellipse, 1, cv2.FILLED)
    return np.where(inside, grey, paper).astype(np.uint8)
