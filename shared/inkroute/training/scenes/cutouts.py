"""Marks and decoys to paste into scenes, and how each is turned, sized and inked."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from inkroute.evaluation.labelled import first_page
from inkroute.samples.ink import Colour, Ink, extent
from inkroute.values import Pixels


@dataclass(frozen=True, eq=False)
class Cutout:
    """`darkness` is 0 for paper; with one channel it takes any ink.

    `size` is its usual longer side in the network's pixels, and `lean` the spread of its angle in degrees.
    What was written `by_hand` may also be slanted, stretched and given another pen.
    """

    darkness: Pixels
    size: float
    lean: float = 0
    by_hand: bool = False


def from_ink(ink: Ink, size: float, lean: float = 0, by_hand: bool = False) -> Cutout:
    return Cutout((np.clip(ink, 0, 1) * 255).astype(np.uint8), size, lean, by_hand)


def read_ink(path: Path) -> Ink:
    """The ink of a picture on paper of any shade, at full strength and trimmed."""
    pixels = first_page(path).pixels
    grey = pixels if pixels.ndim == 2 else pixels.min(axis=2)
    paper = float(np.percentile(grey, 75))
    darkness = np.maximum(paper * 0.94 - grey.astype(np.float32), 0)
    strong = darkness[darkness >= darkness.max() * 0.3]
    ink = np.minimum(darkness / max(float(np.percentile(strong, 70)), 1), 1)
    x0, y0, x1, y1 = extent(ink, 0.4)
    return ink[y0:y1, x0:x1]


def isolated_signature(ink: Ink) -> Cutout:
    return from_ink(ink, min(54 * np.sqrt(max(ink.shape) / min(ink.shape)), 150), lean=8, by_hand=True)


def rendered(
    cutout: Cutout, size: float, colour: Colour, bilevel: bool, faintest: int, rng: np.random.Generator
) -> Pixels:
    """A cutout in RGB on white, `size` long, at a random angle, trimmed, and at least `faintest` dark."""
    darkness = cutout.darkness
    if bilevel:
        grey = darkness if darkness.ndim == 2 else cv2.cvtColor(darkness, cv2.COLOR_RGB2GRAY)
        darkness = cv2.threshold(grey, rng.uniform(0.15, 0.5) * grey.max(), 255, cv2.THRESH_BINARY)[1]
    if darkness.ndim == 2 and max(darkness.shape) > 2.5 * size and rng.random() < (0.5 if bilevel else 0.15):
        darkness = cv2.dilate(darkness, np.ones((2, 2), np.uint8))
    if cutout.by_hand and rng.random() < 0.22:
        nib = max(round(max(darkness.shape) / size * rng.uniform(0.5, 1.5)), 1)
        darkness = cv2.dilate(np.pad(darkness, nib), np.ones((nib, nib), np.uint8))
    while max(darkness.shape[:2]) > 1.9 * size and min(darkness.shape[:2]) > 3:
        even = darkness[: darkness.shape[0] & ~1, : darkness.shape[1] & ~1]
        darkness = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    height, width = darkness.shape[:2]
    angle = rng.normal(0, cutout.lean) * rng.choice((0.3, 1, 1, 2))
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, size / max(height, width))
    matrix[1] *= rng.uniform(0.88, 1.14) if cutout.lean < 90 else 1
    if cutout.by_hand:
        matrix[:, :2] = matrix[:, :2] @ [[1, rng.normal(0.05, 0.2)], [0, np.exp(rng.normal(0, 0.15))]]
    canvas = np.ceil(np.abs(matrix[:, :2]) @ (width, height)) + 2
    matrix[:, 2] = canvas / 2 - matrix[:, :2] @ (width / 2, height / 2)
    darkness = cv2.warpAffine(darkness, matrix, (int(canvas[0]), int(canvas[1])))
    grey = darkness if darkness.ndim == 2 else cv2.cvtColor(darkness, cv2.COLOR_RGB2GRAY)
    peak = max(int(grey.max()), 1)
    x, y, width, height = cv2.boundingRect((grey > 0.15 * peak).view(np.uint8))
    darkness = darkness[y : y + max(height, 1), x : x + max(width, 1)]
    if darkness.ndim == 3:
        return cv2.bitwise_not(darkness[..., rng.permutation(3)] if cutout.lean == 0 else darkness)
    strength = max(rng.uniform(0.95, 1.3) if bilevel else rng.uniform(0.4, 1.2), faintest / peak)
    return tinted(cv2.convertScaleAbs(darkness, alpha=strength), colour)


def tinted(darkness: Pixels, colour: Colour) -> Pixels:
    return cv2.bitwise_not(
        cv2.merge([cv2.convertScaleAbs(darkness, alpha=1 - level / 255) for level in colour])
    )
