"""New marks out of real ones. There are so few of those that a network would learn each by heart."""

from dataclasses import replace

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.samples.ink import Ink, pick, scaled, trimmed
from inkroute.strokes.skeleton import thin
from inkroute.training.scenes.cutouts import Cutout

_ENLARGED = 3


def with_fine_pen(word: Ink, rng: np.random.Generator) -> Ink:
    """Traced with a thinner line. Or else the pen alone would tell these words from signatures."""
    height, width = word.shape
    large = np.pad(scaled(word, width * _ENLARGED, height * _ENLARGED), 2 * _ENLARGED)
    nib = int(rng.integers(3, 6))
    line = cv2.dilate(
        thin(large > 0.45).view(np.uint8), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (nib, nib))
    )
    return (
        trimmed(scaled(line.astype(np.float32), *np.divide(line.shape[::-1], _ENLARGED)))
        if line.any()
        else word
    )


def spliced(first: Cutout, second: Cutout, rng: np.random.Generator) -> Cutout:
    """The start of one signature and the end of another, on one line."""
    zoom = max(first.darkness.shape) / first.size
    other = resized(second.darkness, zoom * second.size / max(second.darkness.shape))
    parts = first.darkness[:, : _gap(first.darkness, rng)], other[:, _gap(other, rng) :]
    middles = [int(np.average(np.arange(len(part)), weights=part.sum(axis=1) + 1e-3)) for part in parts]
    above, below = max(middles), max(len(part) - middle for part, middle in zip(parts, middles, strict=True))
    darkness = np.hstack(
        [
            np.pad(part, ((above - middle, below - len(part) + middle), (0, 0)))
            for part, middle in zip(parts, middles, strict=True)
        ]
    )
    return replace(first, darkness=darkness, size=max(darkness.shape) / zoom)


def _gap(darkness: np.ndarray, rng: np.random.Generator) -> int:
    """The column with the least ink, of a few in the middle of a signature."""
    columns = (rng.uniform(0.25, 0.75, 6) * darkness.shape[1]).astype(int)
    return max(int(columns[darkness[:, columns].sum(axis=0).argmin()]), 1)


def redesigned(design: Cutout, rng: np.random.Generator) -> Cutout:
    """A logo or a seal, mirrored and stretched."""
    darkness = cv2.flip(design.darkness, pick(rng, (1, 1, 0, -1)))
    across = float(np.exp(rng.normal(0, 0.2)))
    height, width = darkness.shape[:2]
    darkness = cv2.resize(darkness, (max(round(width * across), 2), height), interpolation=cv2.INTER_AREA)
    return replace(design, darkness=darkness, size=design.size * max(darkness.shape[:2]) / max(height, width))
