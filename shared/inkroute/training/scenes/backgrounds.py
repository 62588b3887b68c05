"""What lies behind a page's print and is no mark: watermarks, and the other side showing through."""

import cv2
import numpy as np

from inkroute.samples.ink import BLACK, STAMP_PADS, overprint, pick, trimmed
from inkroute.samples.lettering import Fonts
from inkroute.training.scenes.cutouts import Cutout, from_ink, tinted
from inkroute.values import Pixels


def watermark(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A word that spans the page, solid or in outline. Its letters are far taller than any stamp's."""
    typeface = pick(rng, fonts.text)
    word = pick(rng, (str.upper, str.upper, str.upper, str.title))(typeface.words(rng, 1))
    ink = np.pad(trimmed(typeface.write(word, 150, rng.uniform(0, 0.02))), 4)
    if rng.random() < 0.2:
        ink = cv2.morphologyEx(ink, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    return from_ink(ink, max(ink.shape[1] * rng.uniform(0.45, 1.05), 300))


def add_watermark(pixels: Pixels, word: Cutout, zoom: float, rng: np.random.Generator) -> None:
    height, width = word.darkness.shape
    angle = pick(rng, (rng.uniform(25, 60),) * 4 + (-rng.uniform(25, 60), 0))
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, word.size * zoom / width)
    matrix[:, 2] += rng.uniform(0, 1, 2) * pixels.shape[1::-1] - (width / 2, height / 2)
    darkness = cv2.warpAffine(word.darkness, matrix, pixels.shape[1::-1])
    darkness = cv2.convertScaleAbs(darkness, alpha=rng.uniform(0.1, 0.65))
    overprint(pixels, tinted(darkness, pick(rng, (BLACK,) * 14 + STAMP_PADS)), 0, 0)


def seen_from_behind(pixels: Pixels, rng: np.random.Generator) -> Pixels:
    """Mirrored, blurred and faint, as through the paper."""
    darkness = cv2.GaussianBlur(cv2.bitwise_not(cv2.flip(pixels, 1)), (0, 0), rng.uniform(0.3, 1.1))
    return cv2.bitwise_not(cv2.convertScaleAbs(darkness, alpha=rng.uniform(0.05, 0.32)))
