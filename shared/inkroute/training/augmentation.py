"""What pens, ink pads and scanners do to a picture, quick enough to apply to every training example."""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from inkroute.recognition.pose import Ink
from inkroute.samples.ink import clouds
from inkroute.values import Floats, Pixels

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


def jpeg(pixels: Pixels, worst: int, best: int, rng: np.random.Generator) -> Pixels:
    """After compression at a random quality."""
    quality = [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(worst, best))]
    return cv2.imdecode(cv2.imencode(".jpg", pixels, quality)[1], cv2.IMREAD_UNCHANGED)


def scanned(pixels: Pixels, grey: bool, rng: np.random.Generator) -> Pixels:
    """An RGB scene after a random device: tone, blur, coarse or fax sampling, shade, noise and JPEG."""
    height, width = pixels.shape[:2]
    if grey:
        pixels = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    chance = rng.random()
    if chance < 0.12:
        pixels = cv2.GaussianBlur(pixels, (3, 3), rng.uniform(0.4, 0.8))
    elif chance < 0.2:
        coarse = (int(width * rng.uniform(0.7, 1)), int(height * rng.uniform(0.6, 0.9)))
        pixels = cv2.resize(cv2.resize(pixels, coarse), (width, height))
    elif chance < 0.5:  # a page that is only shrunk is sharper than one that was also warped
        pixels = cv2.addWeighted(pixels, 1.5, cv2.blur(pixels, (3, 3)), -0.5, 0)
    black = rng.uniform(0, 90) * (rng.random() < 0.3)
    tones = black + (255 - black) * np.linspace(0, 1, 256) ** np.exp(rng.normal(0, 0.3))
    pixels = cv2.LUT(pixels, np.round(tones).astype(np.uint8))
    if rng.random() < 0.25:
        shade = rng.uniform(232, 255) + rng.uniform(0, 6) * clouds(rng, pixels.shape, rng.uniform(40, 200))
        shade += rng.uniform(0, 4) * clouds(rng, pixels.shape, 2)
        paper = np.clip(shade, 0, 255).astype(np.uint8)
        pixels = cv2.multiply(pixels, paper if grey else cv2.merge([paper] * 3), scale=1 / 255)
    if rng.random() < 0.1:
        count = rng.integers(20, 900)
        pixels[rng.integers(height, size=count), rng.integers(width, size=count)] = rng.integers(60, 200)
    if rng.random() < 0.15:
        pixels = jpeg(pixels, 40, 90, rng)
    return cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB) if grey else pixels


def side_by_side(
    parts: Sequence[np.ndarray], middles: Sequence[int], gap: int = 0, paper: int = 0
) -> np.ndarray:
    """One picture of all the parts, each followed by `gap`, with the rows `middles` in line."""
    placed = list(zip(parts, middles, strict=True))
    above, below = max(middles), max(len(part) - middle for part, middle in placed)
    return np.hstack(
        [
            np.pad(part, ((above - middle, below - len(part) + middle), (0, gap)), constant_values=paper)
            for part, middle in placed
        ]
    )
