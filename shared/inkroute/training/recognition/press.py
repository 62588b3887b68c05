"""Fresh imprints of stored pictures: worn, partial, blotted, over print and under a pen."""

import cv2
import numpy as np

from inkroute.imaging import resized
from inkroute.labelled import labelled_pages
from inkroute.recognition.pose import Ink
from inkroute.samples.ink import on_paper
from inkroute.samples.signatures import design_writer
from inkroute.training.job import Job
from inkroute.training.recognition.marks import read_ink, trimmed
from inkroute.training.recognition.wear import inked, noise, patch
from inkroute.values import Mask

_PRINT_SHEETS = 24
_PEN_SHEETS = 12
_MOST_CLUTTER = 50
"""The mean level of clutter beyond which it is a black border that hides the mark."""


class Press:
    def __init__(self, job: Job, rng: np.random.Generator) -> None:
        pages = labelled_pages(job.data, "train")
        sheets = [trimmed(read_ink(pages[i].path)) for i in rng.permutation(len(pages))[:_PRINT_SHEETS]]
        self._clutter = [resized(sheet, rng.uniform(600, 1200) / sheet.shape[1]) for sheet in sheets]
        self._clutter += [255 - on_paper(design_writer(rng).sign(rng), margin=60) for _ in range(_PEN_SHEETS)]

    def imprint(self, picture: Ink, rng: np.random.Generator, harshness: float = 1.0) -> Ink:
        ink = np.ascontiguousarray(picture)
        if rng.random() < 0.12 * harshness:
            ink = np.maximum(ink, np.roll(ink, rng.integers(-2, 3, 2), (0, 1)))
        if rng.random() < 0.75 * harshness:
            ink = inked(ink, 1.3, 0.3, rng)
        if rng.random() < 0.2 * harshness:
            ink = ink * _touching(ink.shape, rng)
        if rng.random() < 0.3 * harshness:
            clutter = patch(self._clutter[rng.integers(len(self._clutter))], ink.shape, rng)
            if clutter.mean() < _MOST_CLUTTER:
                ink = np.maximum(cv2.convertScaleAbs(ink, alpha=rng.uniform(0.55, 1.2)), clutter)
        if rng.random() < 0.08 * harshness:
            ink = np.maximum(ink, (noise(ink.shape, 2, rng) > rng.uniform(1.4, 2.2)) * np.uint8(220))
        if rng.random() < 0.3:
            ink = cv2.resize(resized(ink, rng.uniform(0.35, 0.9)), ink.shape[::-1])
        return ink


def _touching(shape: tuple[int, ...], rng: np.random.Generator) -> Mask:
    """Where a tilted stamp meets the paper: all but a sixth to a third on one side."""
    lean = rng.uniform(0, 2 * np.pi)
    down, across = (np.linspace(-1, 1, side) for side in shape)
    height = np.add.outer(down * np.sin(lean), across * np.cos(lean))
    return height + 0.1 * noise(shape, 8, rng) < rng.uniform(0.3, 0.7)
