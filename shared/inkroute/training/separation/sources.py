"""The ink that the stroke models learn from: handwriting, print, seals and labelled overlaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from inkroute.common.imaging import ink_mask, resized, to_grey
from inkroute.errors import InputError
from inkroute.evaluation.labelled import LabelledPage, labelled_pages
from inkroute.models import Network
from inkroute.samples.ink import imprint, on_paper
from inkroute.samples.seals import design_seal
from inkroute.samples.signatures import design_writer
from inkroute.strokes.ink import dark_ink, darkness, ink_window
from inkroute.strokes.learned import separate
from inkroute.training.datasets import boxes_by_firm
from inkroute.training.job import Job
from inkroute.values import Grey, Layers, Mask

Item = TypeVar("Item")

_PATCHES_A_PAGE = 8
_MOST_OF_A_FIRM = 6
_PRINT, _SIGNATURE, _BOTH = 85, 170, 255


@dataclass(frozen=True, eq=False)
class Sources:
    """`prints` are packed to a bit a pixel. `signed` are real crops, with no truth for their pixels."""

    hands: list[Mask]
    words: list[Mask]
    prints: list[NDArray[np.uint8]]
    seals: list[Grey]
    signed: list[Grey]


def _read_grey(path: Path) -> Grey:
    try:
        with Image.open(path) as image:
            return np.array(image.convert("L"))
    except OSError as error:
        raise InputError("bad_labels", f"{path} cannot be read ({error}). Replace or remove it.") from error


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """At most `count` of the items, evenly spaced."""
    return [items[index] for index in np.linspace(0, len(items) - 1, min(count, len(items)), dtype=int)]


def _files(data: Path, pattern: str) -> list[Path]:
    suffixes = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
    return sorted(path for path in data.glob(pattern) if path.suffix.lower() in suffixes)


def _needed(items: list[Item], data: Path, what: str) -> list[Item]:
    if not items:
        raise InputError(
            "no_labels", f"{data} has no {what}. Lay the folder out as docs/training.md describes."
        )
    return items


def overlaps(data: Path, split: str, count: int) -> list[Layers]:
    """Signatures over print with the truth of each pixel; the crop is the two layers together."""
    pattern = f"overlap/{split}_truth/*"
    truths = map(_read_grey, spread(_needed(_files(data, pattern), data, pattern), count))
    return [Layers(np.isin(truth, (_SIGNATURE, _BOTH)), np.isin(truth, (_PRINT, _BOTH))) for truth in truths]


def labelled_and_held_out(job: Job) -> tuple[list[Layers], list[Layers]]:
    """The training overlaps to learn from, and the eighth of them that is kept for measuring."""
    labelled = overlaps(job.data, "train", job.scaled(5000, least=4))
    return [layers for index, layers in enumerate(labelled) if index % 8] or labelled, labelled[::8]


def signed_pages(data: Path, split: str, count: int) -> list[LabelledPage]:
    """Pages with a labelled signature."""
    pages = [
        page
        for page in labelled_pages(data, split)
        if any(label.kind == "signature" and not label.ignored for label in page.labels)
    ]
    return spread(_needed(pages, data, f"signature labelled in pages/*/{split}.json"), count)


def isolated_signatures(job: Job, count: int) -> list[Mask]:
    pattern = "signatures/train/*/*"
    return _inks(spread(_needed(_files(job.data, pattern), job.data, pattern), job.scaled(count)), 1)


def _inks(paths: list[Path], scale: float) -> list[Mask]:
    inks = (dark_ink(darkness(resized(_read_grey(path), scale))) for path in paths)
    return [ink[ink_window(ink)].copy() for ink in inks if ink.any()]


def load_sources(job: Job, rng: np.random.Generator) -> Sources:
    """Real words, seals and filings are optional; signatures and signed pages are not."""
    hands = isolated_signatures(job, 2000)
    words = _inks(spread(_files(job.data, "words/train/*"), job.scaled(2000)), 2.5)
    seals = [
        darkness(_read_grey(path)) for path in spread(_files(job.data, "seal_crops/train/*"), job.scaled(400))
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
    signed += [box.cut(_read_grey(path), margin=4).copy() for path, box in spread(filed, job.scaled(1000))]
    return Sources(hands, words, _needed(prints, job.data, "print on its signed pages"), seals, signed)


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
