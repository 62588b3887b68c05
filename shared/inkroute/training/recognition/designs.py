"""Logos and seals to learn from, and pairs of them that are and are not the same design."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.imaging import resized
from inkroute.labelled import labelled_pages
from inkroute.recognition.crops import tidy
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.pictures import VIEW_STEP, overlay, stored_picture, views
from inkroute.recognition.pose import Ink, draw, rotation, scaling, shift, to_middle
from inkroute.samples.ink import on_paper
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import design_seal
from inkroute.samples.signatures import design_writer
from inkroute.training.job import Job
from inkroute.training.recognition.marks import Group, labelled_groups, read_ink, trimmed
from inkroute.training.recognition.wear import bent, inked, noise, patch
from inkroute.training.typefaces import training_fonts

_SEALS = 1100
_LOGOS = 400
_PRINT_SHEETS = 24
_PEN_SHEETS = 12
_REAL_PAIRS = 12


@dataclass(frozen=True)
class Design:
    """`copies` are stored pictures of one design. `twin` has its frame and other lettering."""

    copies: list[Imprint]
    real: bool = False
    twin: Imprint | None = None


@dataclass(frozen=True)
class Pair:
    pictures: Ink
    same: bool
    real: bool


def gather_designs(job: Job, rng: np.random.Generator) -> list[Design]:
    groups = labelled_groups(job, ("logo", "seal"))
    groups += [[read_ink(file)] for file in sorted(job.data.glob("seal_crops/train/*"))]
    designs = [Design([_stored(ink) for ink in group], real=True) for group in groups]
    fonts = training_fonts()
    for _ in range(job.scaled(_SEALS)):
        seal = design_seal(rng, fonts)
        seals = [seal, seal.redated(rng)] if seal.date else [seal]
        *copies, twin = (_stored(255 - on_paper(each.artwork())) for each in (*seals, seal.relettered(rng)))
        # A picture stamp may have little or no lettering to change.
        designs.append(Design(copies, twin=None if seal.shape == "picture" else twin))
    designs += [Design([_stored(255 - tidy(design_logo(rng, fonts)))]) for _ in range(job.scaled(_LOGOS))]
    return designs


def _stored(ink: Ink) -> Imprint:
    return Imprint.of(stored_picture(ink, level=True))


def aligned_pairs(designs: list[Design], vectors: np.ndarray, rng: np.random.Generator) -> list[Pair]:
    """Each design over its own copies, over its twin, and over the strangers whose `vectors` are nearest."""
    likeness = vectors @ vectors.T
    np.fill_diagonal(likeness, -1)
    real = np.array([design.real for design in designs])
    # Unnamed real marks may well be one design, so they meet only generated strangers.
    unnamed = real & [len(design.copies) == 1 for design in designs]
    likeness[np.ix_(unnamed, real)] = likeness[np.ix_(real, unnamed)] = -1
    pairs = []
    for design, nearness in zip(designs, likeness, strict=True):
        first, *others = design.copies
        pairs.append(Pair(overlay(first.picture, first.picture, np.eye(3)), True, False))
        for other in others[:_REAL_PAIRS]:
            pairs.append(
                Pair(
                    _aligned(other, first if not design.real else rng.choice(design.copies)),
                    True,
                    design.real,
                )
            )
        if design.twin:
            pairs.append(Pair(_aligned(first, design.twin), False, False))
        for stranger in np.argsort(-nearness)[: 1 + 5 * (design.real and bool(others))]:
            pairs.append(Pair(_aligned(first, designs[stranger].copies[0]), False, design.real))
    return pairs


def _aligned(sample: Imprint, query: Imprint) -> Ink:
    return overlay(sample.picture, query.picture, Aligner(query, np.pi).onto(sample))


class Press:
    """Makes fresh imprints of stored pictures: worn, partial, blotted, over print and under a pen."""

    def __init__(self, job: Job, rng: np.random.Generator) -> None:
        pages = labelled_pages(job.data, "train")
        sheets = [
            trimmed(read_ink(pages[index].path)) for index in rng.permutation(len(pages))[:_PRINT_SHEETS]
        ]
        self._clutter: Group = [
            resized(sheet, rng.uniform(1.5, 3) * 400 / sheet.shape[1]) for sheet in sheets
        ]
        self._clutter += [255 - on_paper(design_writer(rng).sign(rng), margin=60) for _ in range(_PEN_SHEETS)]

    def imprint(self, picture: Ink, rng: np.random.Generator, harshness: float = 1.0) -> Ink:
        ink = picture
        if rng.random() < 0.12 * harshness:
            ink = np.maximum(ink, np.roll(ink, rng.integers(-2, 3, 2), (0, 1)))
        if rng.random() < 0.75 * harshness:
            ink = inked(ink, 1.2, 0.28, rng)
        if rng.random() < 0.2 * harshness:
            ink = ink * _touching(ink.shape, rng)
        if rng.random() < 0.3 * harshness:
            clutter = patch(self._clutter[rng.integers(len(self._clutter))], ink.shape, rng)
            ink = np.maximum(cv2.convertScaleAbs(ink, alpha=rng.uniform(0.55, 1.2)), clutter)
        if rng.random() < 0.08 * harshness:
            ink = np.maximum(ink, (noise(ink.shape, 2, rng) > rng.uniform(1.4, 2.2)) * np.uint8(220))
        if rng.random() < 0.25:
            ink = cv2.resize(resized(ink, rng.uniform(0.45, 0.9)), ink.shape[::-1])
        return ink

    def pair(self, pair: Pair, rng: np.random.Generator) -> Ink:
        """Both pictures pressed anew, and out of register by as much as alignment leaves."""
        down, across, order = rng.choice((1, -1), 3)
        first, second = (
            self.imprint(np.ascontiguousarray(picture), rng, 0.4 if pair.real else 1)
            for picture in pair.pictures[::order, ::down, ::across]
        )
        slip = (
            shift(*rng.normal(0, 0.5, 2)) @ rotation(rng.normal(0, 0.004)) @ scaling(*rng.normal(1, 0.005, 2))
        )
        middle = to_middle(first.shape)
        second = draw(second, middle @ slip @ np.linalg.inv(middle), first.shape)
        return np.stack([first, bent(second, rng.uniform(0, 0.9), 64, rng)])

    def twin_views(self, design: Design, rng: np.random.Generator) -> Ink:
        """(2, 64, 64): two imprints, at one angle give or take the step between views."""
        angle = rng.uniform(0, 2 * np.pi) if rng.random() < 0.7 else 0
        first, second = rng.choice(design.copies, 2)
        pictures = [first.picture] * 2 if first is second else _aligned(first, second)
        flip = rng.choice((1, -1))
        pressed = [self.imprint(np.ascontiguousarray(picture[::flip]), rng, 0.8) for picture in pictures]
        return np.concatenate(
            [views(ink, angle + VIEW_STEP * rng.uniform(-0.35, 0.35, 1)) for ink in pressed]
        )


def _touching(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Where a tilted stamp meets the paper: all but a sixth to a third on one side."""
    lean = rng.uniform(0, 2 * np.pi)
    height = np.add.outer(
        np.linspace(-1, 1, shape[0]) * np.sin(lean), np.linspace(-1, 1, shape[1]) * np.cos(lean)
    )
    return height + 0.1 * noise(shape, 8, rng) < rng.uniform(0.3, 0.7)
