"""Operations on ink coverage maps: cropping, scaling, rotation, wear, and compositing onto paper."""

from collections.abc import Sequence
from typing import TypeVar

import cv2
import numpy as np

from inkroute.values import Box, Floats, Pixels

Ink = Floats
"""(height, width) coverage, from 0 (bare paper) to 1."""
Colour = tuple[int, int, int]

BLACK: Colour = (0, 0, 0)
STAMP_PADS: tuple[Colour, ...] = (
    (30, 55, 170),
    (60, 90, 205),
    (95, 55, 165),
    (200, 35, 45),
    (20, 120, 80),
    (20, 140, 200),
    (25, 25, 30),
)
PENS: tuple[Colour, ...] = ((20, 35, 130), (45, 60, 175), (75, 65, 165), (20, 20, 28), (25, 30, 70))

_Option = TypeVar("_Option")


def pick(rng: np.random.Generator, options: Sequence[_Option]) -> _Option:
    return options[int(rng.integers(len(options)))]


def new_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1 << 62))


def clouds(rng: np.random.Generator, shape: tuple[int, ...], grain: float) -> Floats:
    """Smooth noise with a standard deviation of about 1, whose features are `grain` pixels across."""
    coarse = rng.standard_normal((int(shape[0] / grain) + 2, int(shape[1] / grain) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def extent(ink: Ink, least: float = 0.15) -> Box:
    """The box around the visible ink; all of the picture if there is none."""
    x, y, width, height = cv2.boundingRect((ink > least).view(np.uint8))
    return Box(x, y, x + width, y + height) if width else Box(0, 0, ink.shape[1], ink.shape[0])


def trimmed(ink: Ink) -> Ink:
    x0, y0, x1, y1 = extent(ink)
    return np.ascontiguousarray(ink[y0:y1, x0:x1])


def scaled(ink: Ink, width: float, height: float) -> Ink:
    size = (max(round(width), 1), max(round(height), 1))
    return cv2.resize(ink, size, interpolation=cv2.INTER_AREA if width < ink.shape[1] else cv2.INTER_LINEAR)


def turned(ink: Ink, degrees: float) -> Ink:
    """Turned anticlockwise about its centre, on a canvas that holds all of it."""
    height, width = ink.shape[:2]
    matrix = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), degrees, 1)
    size = np.ceil(np.abs(matrix[:, :2]) @ (width, height)) + 2
    matrix[:, 2] += (size - (width, height)) / 2
    return cv2.warpAffine(ink, matrix, (int(size[0]), int(size[1])))


def add(canvas: Ink, ink: Ink, x: float, y: float) -> None:
    """Put `ink` on `canvas`, centred at (x, y)."""
    there, here = _overlap(canvas, ink, round(x - ink.shape[1] / 2), round(y - ink.shape[0] / 2))
    np.maximum(canvas[there], ink[here], out=canvas[there])


def stacked(parts: list[Ink], gap: float, across: bool = False) -> Ink:
    """Centred one under another, or side by side when `across`."""
    if across:
        return np.ascontiguousarray(stacked([part.T for part in parts], gap).T)
    height = round(sum(part.shape[0] + gap for part in parts) - gap) + 2
    canvas, top = np.zeros((height, max(part.shape[1] for part in parts)), np.float32), 1.0
    for part in parts:
        add(canvas, part, canvas.shape[1] / 2, top + part.shape[0] / 2)
        top += part.shape[0] + gap
    return canvas


def imprint(
    artwork: Ink, rng: np.random.Generator, angle: float | None = None, wear: float | None = None
) -> Ink:
    """One pressing of a rubber stamp, trimmed to its ink.

    `angle` is in degrees. `wear` runs from 0, crisp, to 1, where the pad was dry and one side
    hardly touched the paper. Either is drawn at random when it is not given.
    """
    angle = rng.uniform(-180, 180) if angle is None else angle
    wear = rng.beta(1.5, 3) if wear is None else wear
    ink = cv2.GaussianBlur(turned(np.pad(artwork, 3), angle), (0, 0), rng.uniform(0.5, 1.1))
    height, width = ink.shape
    lean = rng.uniform(0, 2 * np.pi)
    tilt = np.add.outer(np.linspace(-1, 1, height) * np.sin(lean), np.linspace(-1, 1, width) * np.cos(lean))
    pressure = 1 - wear * (0.35 + 0.5 * tilt + 0.22 * clouds(rng, ink.shape, max(height, width) / 5))
    grain = 1 + (0.06 + 0.3 * wear) * clouds(rng, ink.shape, rng.uniform(1.5, 3.5))
    spread = np.clip((ink * pressure * grain - rng.uniform(0.05, 0.3)) * 2.2, 0, 1)
    return trimmed((spread * np.clip(0.35 + 0.65 * pressure, 0, 1)).astype(np.float32))


def on_paper(ink: Ink, colour: Colour | None = None, margin: int = 0) -> Pixels:
    """The ink on white paper: RGB in `colour`, or grey without one."""
    ink = np.pad(ink, margin)
    shades = [255 - ink * (255 - level) for level in colour or (0,)]
    return (cv2.merge(shades) + 0.5).astype(np.uint8)


def overprint(page: Pixels, mark: Pixels, x: int, y: int) -> Box:
    """Darken `page` by `mark` from (x, y) on, as translucent ink does. Returns where it lies."""
    there, here = _overlap(page, mark, x, y)
    if page[there].size:
        page[there] = cv2.multiply(page[there], mark[here], scale=1 / 255)
    return Box(x, y, x + mark.shape[1], y + mark.shape[0])


def _overlap(canvas: np.ndarray, patch: np.ndarray, x: int, y: int) -> tuple[tuple[slice, ...], ...]:
    """The slices of `canvas` and of `patch` that coincide when the patch starts at (x, y)."""
    left, top = max(x, 0), max(y, 0)
    right = max(min(x + patch.shape[1], canvas.shape[1]), left)
    bottom = max(min(y + patch.shape[0], canvas.shape[0]), top)
    return np.s_[top:bottom, left:right], np.s_[top - y : bottom - y, left - x : right - x]
