"""New marks out of real ones. There are so few of those that a network would learn each by heart."""

from dataclasses import replace

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.samples.ink import Ink, pick, scaled, trimmed
from inkroute.strokes.skeleton import thin
from inkroute.training.augmentation import side_by_side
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
    darkness = side_by_side(parts, middles)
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


def flourished(signature: Cutout, rng: np.random.Generator) -> Cutout:
    """With the strokes above and below its small letters drawn out into long loops."""
    darkness = signature.darkness
    height, width = darkness.shape
    mass = darkness.sum(axis=1, dtype=np.float64).cumsum()
    rows = np.array([0, *mass.searchsorted(mass[-1] * np.array([0.12, 0.88])), height])
    moved = np.append(0, (np.diff(rows) * (rng.uniform(1, 2.2), 1, rng.uniform(1, 3))).cumsum())
    taller = darkness[np.interp(np.arange(moved[-1]), moved, rows).astype(int)]
    size = signature.size * max(taller.shape) / max(height, width) * rng.uniform(1, 1.3)
    return replace(signature, darkness=taller, size=size)


def with_long_stroke(signature: Cutout, rng: np.random.Generator) -> Cutout:
    """With a thin stroke that runs on well beyond the last letter, or sweeps back under the name."""
    height, width = signature.darkness.shape
    canvas = np.pad(signature.darkness, ((height, height), (width, width)))
    rows, columns = np.nonzero(canvas > canvas.max() // 2)
    if not len(rows):
        return signature
    last = columns.argmax()
    start = np.array([columns[last], rows[last]])
    if rng.random() < 0.6:
        end = start + np.array([width * rng.uniform(0.25, 0.8), height * rng.uniform(-0.6, 0.3)])
        bend = (start + end) / 2 + (0, height * rng.uniform(-0.2, 0.5))
    else:
        end = np.array([width * rng.uniform(0.6, 1.3), height * rng.uniform(1.9, 2.6)])
        bend = np.array([width * rng.uniform(1.8, 2.5), height * rng.uniform(1.6, 2.1)])
    along = np.linspace(0, 1, 30)[:, None]
    path = (1 - along) ** 2 * start + 2 * along * (1 - along) * bend + along**2 * end
    nib = max(round(max(height, width) / signature.size * rng.uniform(0.4, 0.8)), 1)
    cv2.polylines(canvas, [path.astype(np.int32)], False, int(canvas.max()), nib, cv2.LINE_AA)
    x, y, across, down = cv2.boundingRect(canvas)
    size = signature.size * max(across, down) / max(height, width)
    return replace(signature, darkness=canvas[y : y + down, x : x + across].copy(), size=size)
