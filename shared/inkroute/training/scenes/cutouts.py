"""Marks to paste into training scenes: cut from the data, or generated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from inkroute.common.imaging import resized, to_grey
from inkroute.detection.learned.view import SIDE, whitened
from inkroute.evaluation.labelled import Label
from inkroute.names import Kind
from inkroute.samples.ink import Ink, extent, imprint
from inkroute.samples.lettering import Fonts
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import Shape, design_seal
from inkroute.samples.signatures import design_writer, scrawl
from inkroute.training.scenes.sheets import read_picture
from inkroute.values import Pixels

_FROM_200_DPI = 0.33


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


def ink_of(pixels: Pixels) -> Ink:
    """The ink of a picture on paper of any shade, at full strength and trimmed."""
    grey = pixels if pixels.ndim == 2 else pixels.min(axis=2)
    paper = float(np.percentile(grey, 75))
    darkness = np.maximum(paper * 0.94 - grey.astype(np.float32), 0)
    strong = darkness[darkness >= darkness.max() * 0.3]
    ink = np.minimum(darkness / max(float(np.percentile(strong, 70)), 1), 1)
    x0, y0, x1, y1 = extent(ink, 0.4)
    return ink[y0:y1, x0:x1]


def labelled_marks(pixels: Pixels, labels: tuple[Label, ...]) -> Iterator[tuple[Kind, str, Cutout]]:
    """Each mark on a page, with its sender if that is known."""
    scale = SIDE / np.sqrt(pixels.shape[0] * pixels.shape[1])
    pixels = whitened(pixels) if pixels.ndim == 3 and labels else pixels
    for label in labels:
        crop = label.box.cut(pixels)
        if not label.ignored and min(crop.shape[:2]) >= 4:
            size = max(crop.shape[:2]) * scale
            crop = resized(crop if label.kind == "logo" else to_grey(crop), min(3 * scale, 1))
            lean = {"logo": 0, "seal": 9, "signature": 4}[label.kind]
            yield (
                label.kind,
                label.identity,
                Cutout(cv2.bitwise_not(crop), size, lean, label.kind == "signature"),
            )


def pictures_in(folder: Path, most: int, rng: np.random.Generator) -> Iterator[Ink]:
    """The ink of up to `most` pictures under an optional folder of the data."""
    paths = sorted(path for path in folder.rglob("*") if path.suffix.lower() in (".png", ".jpg", ".jpeg"))
    for index in rng.permutation(len(paths))[:most]:
        yield ink_of(read_picture(paths[index]))


def generated_seal(rng: np.random.Generator, fonts: Fonts, shape: Shape) -> Cutout:
    artwork = design_seal(rng, fonts, shape).artwork()
    ink = imprint(artwork, rng, angle=0, wear=rng.beta(1.4, 2.4))
    lean = {"round": 180, "oval": 30, "square": 20}.get(shape, 10)
    return from_ink(ink, max(ink.shape) * _FROM_200_DPI * (0.8 if shape == "text" else 0.88), lean)


def generated_logo(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    logo = design_logo(rng, fonts)
    return Cutout(cv2.bitwise_not(logo), np.sqrt(max(logo.shape) / logo.shape[0]) * 46)


def generated_signature(rng: np.random.Generator) -> Cutout:
    return isolated_signature(
        scrawl(rng) if rng.random() < 0.7 else design_writer(rng).sign(rng, rng.uniform(1, 5))
    )


def isolated_signature(ink: Ink) -> Cutout:
    return from_ink(ink, min(54 * np.sqrt(max(ink.shape) / min(ink.shape)), 150), lean=8, by_hand=True)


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
