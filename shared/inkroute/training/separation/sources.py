"""The ink that the stroke models learn from: handwriting, print, seals and labelled overlaps."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.imaging import ink_mask, resized, to_grey
from inkroute.models import Network
from inkroute.samples.ink import imprint, on_paper
from inkroute.samples.seals import design_seal
from inkroute.samples.signatures import design_writer
from inkroute.strokes.ink import dark_ink, darkness, ink_window
from inkroute.strokes.learned import separate
from inkroute.training.datasets import (
    boxes_by_firm,
    needed,
    overlaps,
    pictures,
    read_grey,
    signature_files,
    signed_pages,
)
from inkroute.training.job import Job
from inkroute.training.sampling import spread
from inkroute.values import Grey, Layers, Mask

_PATCHES_A_PAGE = 8
_MOST_OF_A_FIRM = 6


@dataclass(frozen=True, eq=False)
class Sources:
    """`prints` are packed to a bit a pixel. `signed` are real crops, with no truth for their pixels."""

    hands: list[Mask]
    words: list[Mask]
    prints: list[NDArray[np.uint8]]
    seals: list[Grey]
    signed: list[Grey]


def labelled_and_held_out(job: Job) -> tuple[list[Layers], list[Layers]]:
    """The training overlaps to learn from, and the eighth of them that is kept for measuring."""
    labelled = overlaps(job.data, "train", job.scaled(5000, least=4))
    return [layers for index, layers in enumerate(labelled) if index % 8] or labelled, labelled[::8]


def isolated_signatures(job: Job, count: int) -> list[Mask]:
    return _inks(spread(signature_files(job.data), job.scaled(count)), 1)


def _inks(paths: list[Path], scale: float) -> list[Mask]:
    inks = (dark_ink(darkness(resized(read_grey(path), scale))) for path in paths)
    return [ink[ink_window(ink)].copy() for ink in inks if ink.any()]


def load_sources(job: Job, rng: np.random.Generator) -> Sources:
    """Real words, seals and filings are optional; signatures and signed pages are not."""
    hands = isolated_signatures(job, 2000)
    words = _inks(spread(pictures(job.data / "words/train"), job.scaled(2000)), 2.5)
    seals = [
        darkness(read_grey(path)) for path in spread(pictures(job.data / "seal_crops/train"), job.scaled(400))
    ]
    seals = [seal * (seal > 60) for seal in seals]
    for _ in range(job.scaled(200)):
        seals.append(~on_paper(imprint(design_seal(rng).artwork(), rng)))
        hands.append(design_writer(rng).sign(rng) > 0.35)
    prints, signed = [], []
    for page in signed_pages(job.data, "train", job.scaled(1000)):
        sheet, labels = page.read()
        grey = to_grey(sheet.pixels)
        ink = ink_mask(grey)
        for label in labels:
            if label.kind == "signature":
                label.box.cut(ink.view(np.uint8), margin=4)[:] = 0
                signed += [] if label.ignored else [label.box.cut(grey, margin=4).copy()]
        prints += [np.packbits(patch, axis=1) for patch in _print_patches(ink, rng)]
    filed = [place for places in boxes_by_firm(job.data).values() for place in places[:_MOST_OF_A_FIRM]]
    signed += [box.cut(read_grey(path), margin=4).copy() for path, box in spread(filed, job.scaled(1000))]
    return Sources(hands, words, needed(prints, job.data, "print on its signed pages"), seals, signed)


def lifted_signatures(network: Network, sources: Sources) -> list[Mask]:
    """Of each real crop, the whole components that are nearly all signature, if they make up most of it."""
    lifted = []
    for crop in sources.signed:
        layers = separate(network, None, crop)
        ink = layers.signature | layers.print
        _, parts = cv2.connectedComponents(ink.view(np.uint8))
        printed = np.bincount(parts.ravel(), layers.print.ravel()) / np.maximum(np.bincount(parts.ravel()), 1)
        hand = ink & (printed < 0.06)[parts]
        if hand.sum() > 0.6 * layers.signature.sum():
            lifted.append(hand[ink_window(hand)])
    return lifted


def _print_patches(ink: Mask, rng: np.random.Generator) -> Iterator[Mask]:
    """Windows of about 4 by 2 inches, less any tall, wiry marks, which may be unlabelled handwriting."""
    height, width = min(ink.shape) // 4, min(ink.shape) // 2
    rows, columns = np.nonzero(ink[::4, ::4])
    for at in rng.integers(len(rows), size=_PATCHES_A_PAGE) if len(rows) else ():
        top = np.clip(4 * rows[at] - height // 2, 0, ink.shape[0] - height)
        left = np.clip(4 * columns[at] - width // 2, 0, ink.shape[1] - width)
        patch = ink[top : top + height, left : left + width].astype(np.uint8)
        _, parts, stats, _ = cv2.connectedComponentsWithStats(patch)
        widths, heights, areas = stats[:, 2:].T
        kept = (heights < 0.1 * height) | (areas > 0.3 * widths * heights)
        kept[0] = False
        if 0.01 < (text := kept[parts]).mean() < 0.3:
            yield text
