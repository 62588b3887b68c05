"""Logos and seals to learn from, real and generated."""

from dataclasses import dataclass, replace

import numpy as np

from inkroute.common.tidying import tidy
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.normalisation import stored_picture
from inkroute.recognition.imprints.overlay import overlay
from inkroute.recognition.pose import Ink
from inkroute.samples.ink import add, on_paper, pick
from inkroute.samples.lettering import Fonts
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import Seal, design_seal
from inkroute.training.datasets import pictures
from inkroute.training.job import Job
from inkroute.training.recognition.marks import labelled_groups, read_ink
from inkroute.training.typefaces import training_fonts

_SEALS = 4500
_LOGOS = 1200
_FORMS = 260
_LEAST_CHANGE = 0.12
"""The share of a seal's ink that must differ for a twin to count as another seal."""


@dataclass(frozen=True)
class Design:
    """`copies` are stored pictures of one design. `twin` has its frame, and other lettering."""

    copies: list[Imprint]
    real: bool = False
    twin: Imprint | None = None

    @property
    def length(self) -> float:
        """The width, in heights."""
        height, width = self.copies[0].picture.shape
        return width / height


def gather_designs(job: Job, rng: np.random.Generator, share: float = 1) -> list[Design]:
    """Every real design, and this `share` of the usual number of generated seals and logos."""
    groups = labelled_groups(job, ("logo", "seal"))
    groups += [[read_ink(file)] for file in pictures(job.data / "seal_crops/train")]
    fonts = training_fonts()
    seals, logos = (job.scaled(round(count * share)) for count in (_SEALS, _LOGOS))
    return [
        *(Design([stored(ink) for ink in group], real=True) for group in groups),
        *(generated_seal(design_seal(rng, fonts), rng) for _ in range(seals)),
        *(generated_logo(rng, fonts) for _ in range(logos)),
        *(generated_form(rng, fonts) for _ in range(job.scaled(_FORMS))),
    ]


def aligned(sample: Imprint, query: Imprint) -> Ink:
    return overlay(sample.picture, query.picture, Aligner(query, np.pi).onto(sample))


def generated_seal(seal: Seal, rng: np.random.Generator) -> Design:
    die = 255 - on_paper(seal.artwork())
    dies = [die, 255 - on_paper(seal.redated(rng).artwork())] if seal.date else [die]
    twin = 255 - on_paper(_twin(seal, rng).artwork())
    alike = twin.shape == die.shape and np.abs(twin - die.astype(int)).sum() < _LEAST_CHANGE * die.sum()
    # A picture stamp is known by its picture, whatever the caption.
    return Design(
        [stored(each) for each in dies], twin=None if alike or seal.shape == "picture" else stored(twin)
    )


def generated_logo(rng: np.random.Generator, fonts: Fonts) -> Design:
    return Design([stored(255 - tidy(design_logo(rng, fonts)))])


def generated_form(rng: np.random.Generator, fonts: Fonts) -> Design:
    """A stamp of ruled lines to fill in, with a few words. Its twin has the same lines, and other words."""
    rows, pitch, width = int(rng.integers(2, 6)), int(rng.integers(44, 70)), int(rng.integers(320, 600))
    typeface, height, weight = pick(rng, fonts.text), pitch * rng.uniform(0.3, 0.5), int(rng.integers(2, 5))
    lines = np.zeros((rows * pitch + 12, width), np.float32)
    for row in range(1, rows + 1):
        lines[row * pitch : row * pitch + weight] = 1
    if rng.random() < 0.5:
        lines[:weight] = lines[:-10, :weight] = lines[:-10, -weight:] = 1

    def lettered() -> Imprint:
        ink = lines.copy()
        for row in range(rows):
            word = typeface.fit(typeface.words(rng, 1).title(), width / 2, height)
            add(ink, word, 12 + word.shape[1] / 2, (row + 0.6) * pitch)
        return stored(255 - on_paper(ink))

    return Design([lettered()], twin=lettered())


def _twin(seal: Seal, rng: np.random.Generator) -> Seal:
    """Relettered, but often with a line in common, as two departments of one firm have."""
    first, second, third = (
        old if rng.random() < 0.25 else new
        for old, new in zip(seal.lines, seal.relettered(rng).lines, strict=True)
    )
    return replace(seal, lines=(first, second, third))


def stored(ink: Ink) -> Imprint:
    return Imprint(stored_picture(ink, level=True))
