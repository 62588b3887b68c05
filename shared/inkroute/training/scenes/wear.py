"""What ink, scanners, fax lines and phones do to a mark or a page."""

import cv2
import numpy as np

from inkroute.samples.ink import Colour, clouds
from inkroute.training.scenes.cutouts import Cutout
from inkroute.values import Pixels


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
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(40, 90))]
        pixels = cv2.imdecode(cv2.imencode(".jpg", pixels, quality)[1], cv2.IMREAD_UNCHANGED)
    return cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB) if grey else pixels
