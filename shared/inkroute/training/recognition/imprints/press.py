"""Fresh imprints of stored pictures: worn, partial, blotted, over print and under a pen."""

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.evaluation.labelled import labelled_pages
from inkroute.recognition.pose import Ink, draw_centred, rotation
from inkroute.samples.ink import on_paper, pick, stacked
from inkroute.samples.signatures import design_writer
from inkroute.training.augmentation import inked, noise, patch
from inkroute.training.job import Job
from inkroute.training.recognition.marks import read_ink, trimmed
from inkroute.training.sampling import sample
from inkroute.training.typefaces import training_fonts
from inkroute.values import Floats, Mask

_PRINT_SHEETS = 24
_PEN_SHEETS = 12
_TYPED_SHEETS, _TYPED_SIDE = 24, 640
_MOST_CLUTTER = 50
"""The mean level of clutter beyond which it is a black border that hides the mark."""


class Press:
    def __init__(self, job: Job, rng: np.random.Generator) -> None:
        pages = labelled_pages(job.data, "train")
        sheets = [trimmed(read_ink(page.path)) for page in sample(rng, pages, job.portion(_PRINT_SHEETS))]
        self._clutter = [resized(sheet, rng.uniform(600, 1200) / sheet.shape[1]) for sheet in sheets]
        self._clutter += [255 - on_paper(design_writer(rng).sign(rng), margin=60) for _ in range(_PEN_SHEETS)]
        self._clutter += [_typed_sheet(rng) for _ in range(job.portion(_TYPED_SHEETS))]

    def imprint(self, picture: Ink, rng: np.random.Generator, harshness: float = 1.0) -> Ink:
        ink = np.ascontiguousarray(picture)
        if rng.random() < 0.12 * harshness:
            ink = np.maximum(ink, np.roll(ink, rng.integers(-2, 3, 2), (0, 1)))
        if rng.random() < 0.85 * harshness:
            ink = inked(ink, 1.3, 0.3, rng) if rng.random() < 0.45 else _tilted(ink, rng)
        if rng.random() < 0.2 * harshness:
            ink = ink * _touching(ink.shape, rng)
        if rng.random() < 0.35 * harshness:
            clutter = patch(pick(rng, self._clutter), ink.shape, rng)
            if clutter.mean() < _MOST_CLUTTER:
                ink = np.maximum(cv2.convertScaleAbs(ink, alpha=rng.uniform(0.45, 1.2)), clutter)
        if rng.random() < 0.08 * harshness:
            ink = np.maximum(ink, (noise(ink.shape, 2, rng) > rng.uniform(1.4, 2.2)) * np.uint8(220))
        if rng.random() < 0.3:
            ink = cv2.resize(resized(ink, rng.uniform(0.25, 0.9)), ink.shape[::-1])
        return ink


def _typed_sheet(rng: np.random.Generator) -> Ink:
    """Lines of text from edge to edge, often askew. Most of a real page is blank, and its print is small."""
    typeface, height = pick(rng, training_fonts().text), rng.uniform(7, 18)
    lines = [
        typeface.fit(typeface.words(rng, 24).lower(), 4 * _TYPED_SIDE, height)[:, :_TYPED_SIDE]
        for _ in range(int(_TYPED_SIDE / height / 2))
    ]
    sheet = 255 - on_paper(stacked(lines, height * rng.uniform(0.7, 2.5)))[:_TYPED_SIDE]
    turn = rotation(rng.uniform(-np.pi, np.pi) * (rng.random() < 0.6))
    return draw_centred(sheet, turn, (round(0.7 * _TYPED_SIDE),) * 2)


def _tilted(ink: Ink, rng: np.random.Generator) -> Ink:
    """Pressed harder on one side: letters run together there, and crumble or pale on the other."""
    level = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 2)).astype(np.float32)
    level /= max(float(level.max()), 1)
    dryness = rng.uniform(0.2, 0.65) + rng.uniform(0, 0.4) * _slope(ink.shape, rng)
    dryness = np.clip(dryness + rng.uniform(0, 0.12) * noise(ink.shape, 48, rng), 0.12, 0.95)
    grain = rng.uniform(0.05, 0.35) * noise(ink.shape, int(rng.choice((2, 3))), rng)
    printed = np.clip((level - dryness * np.maximum(1 + grain, 0.5)) * rng.uniform(4, 10) + 0.2, 0, 1)
    return cv2.convertScaleAbs(printed * (1 - dryness) if rng.random() < 0.2 else printed, alpha=255)


def filled_in(ink: Ink, rng: np.random.Generator) -> Ink:
    """Narrow gaps closed, as in a copy of a copy."""
    width = 2 * int(rng.integers(1, 5)) + 1
    return cv2.morphologyEx(
        ink, cv2.MORPH_CLOSE, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (width, width))
    )


def with_die_edges(ink: Ink, rng: np.random.Generator) -> Ink:
    """On a larger picture, with pieces of the rubber's edge, which prints when a stamp is rocked."""
    gap = int(rng.integers(2, 36 if min(ink.shape) > 100 else 14))
    framed = np.pad(ink, gap + 4)
    edge, (height, width), weight = np.zeros_like(framed), framed.shape, int(rng.integers(1, 9))
    if rng.random() < 0.35 and width < 1.5 * height:
        cv2.ellipse(edge, ((width / 2, height / 2), (width - 8, height - 8), 0), 255, weight // 2 + 1)
    else:
        cv2.rectangle(edge, (4, 4), (width - 5, height - 5), 255, weight)
    touched = noise(edge.shape, 48, rng) + 0.25 * noise(edge.shape, 3, rng) > rng.uniform(0.3, 1.5)
    return np.maximum(framed, edge * touched)


def _touching(shape: tuple[int, ...], rng: np.random.Generator) -> Mask:
    """Where a tilted stamp meets the paper: all but a sixth to a third on one side."""
    return _slope(shape, rng) + 0.1 * noise(shape, 8, rng) < rng.uniform(0.3, 0.7)


def _slope(shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Rising from about -1 to 1 across the picture, in any direction."""
    lean = rng.uniform(0, 2 * np.pi)
    down, across = (np.linspace(-1, 1, side, dtype=np.float32) for side in shape)
    return np.add.outer(down * np.float32(np.sin(lean)), across * np.float32(np.cos(lean)))
