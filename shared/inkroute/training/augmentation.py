"""What pens, ink pads and scanners do to ink, quick enough to apply to every training picture."""

from functools import cache

import cv2
import numpy as np

from inkroute.recognition.pose import Ink
from inkroute.values import Floats

_NOISE_SIDE = 768


@cache
def _noise(grain: int) -> Floats:
    cells = np.random.default_rng(grain).standard_normal((_NOISE_SIDE // grain,) * 2, np.float32)
    return cv2.resize(cells, (_NOISE_SIDE, _NOISE_SIDE), interpolation=cv2.INTER_CUBIC)


def patch(sheet: np.ndarray, shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """A random window of `sheet`, stretched if the sheet is too small."""
    top, left = (
        rng.integers(max(whole - part, 0) + 1) for whole, part in zip(sheet.shape, shape, strict=True)
    )
    window = sheet[top : top + shape[0], left : left + shape[1]]
    return window if window.shape == shape else cv2.resize(window, shape[::-1])


def noise(shape: tuple[int, ...], grain: int, rng: np.random.Generator) -> Floats:
    """Smooth noise of about unit deviation, in blobs of about `grain` pixels."""
    return patch(_noise(grain), shape, rng)


def bent(ink: Ink, reach: float, grain: int, rng: np.random.Generator) -> Ink:
    """Each part moved by about `reach` pixels, as no hand repeats itself."""
    rows, columns = (np.arange(side, dtype=np.float32) for side in ink.shape)
    across = columns + np.float32(reach) * noise(ink.shape, grain, rng)
    down = rows[:, None] + np.float32(reach) * noise(ink.shape, grain, rng)
    return cv2.remap(ink, across, down, cv2.INTER_LINEAR)


def inked(ink: Ink, blur: float, unevenness: float, rng: np.random.Generator) -> Ink:
    """Thickened, thinned or broken: blurred, then cut at a level that wanders over the picture."""
    level = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.4, blur)).astype(np.float32)
    peak = float(level.max())
    wander = noise(ink.shape, 64, rng) * np.float32(rng.uniform(0, unevenness))
    grain = noise(ink.shape, int(rng.choice((2, 3))), rng) * np.float32(rng.uniform(0, unevenness))
    cut = np.maximum(wander + grain + np.float32(rng.uniform(0.15, 0.55)), 0.08) * peak
    return np.clip((level - cut) * np.float32(rng.uniform(2, 8)) + 128, 0, 255).astype(np.uint8) * (level > 8)
