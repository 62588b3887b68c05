"""The reader's examples: `words/train`, pairs of its words, and generated capitals."""

from contextlib import suppress
from typing import NamedTuple

import cv2
import numpy as np

from inkroute.errors import InputError
from inkroute.pruning.words.ink import upright_ink
from inkroute.pruning.words.reader import HEIGHT, to_strip
from inkroute.pruning.words.spelling import spellings
from inkroute.samples.capitals import write_capitals
from inkroute.training import datasets
from inkroute.training.augmentation import side_by_side
from inkroute.training.datasets import needed, read_grey
from inkroute.training.job import Job
from inkroute.values import Floats, Grey

_PAIRS = 0.06
_CAPITALS = 0.2
"""Both as a share of the real words."""


class Example(NamedTuple):
    strip: Floats
    letters: str


def gather_examples(job: Job, most: int) -> list[Example]:
    """Examples made from about `most` of the real words, sorted by width."""
    rng = np.random.default_rng(job.seed)
    labelled = needed(datasets.words(job.data), job.data, "words listed in words/train.tsv")
    words = [
        (read_grey(path), spelt[0].lower())
        for path, text, _ in labelled[:: max(len(labelled) // most, 1)]
        if (spelt := spellings(text))
    ]
    pictures = list(words)
    for first in rng.permutation(len(words))[: round(_PAIRS * len(words))]:
        # Neighbours in the table are mostly by one hand.
        (left, start), (right, end) = words[first - 1], words[first]
        pictures.append((_joined(left, right, rng), start + end))
    for chosen in rng.permutation(len(words))[: round(_CAPITALS * len(words))]:
        text = _envelope_text(words[chosen][1], rng)
        pictures.append((write_capitals(text, rng), text.replace(" ", "")))
    examples = []
    for picture, letters in pictures:
        with suppress(InputError):
            examples.append(Example(to_strip(upright_ink(picture)), letters))
    if not examples:
        raise InputError("no_labels", f"{job.data}/words/train holds no legible word in Latin letters.")
    return sorted(examples, key=lambda example: example.strip.shape[1])


def distorted(strip: Floats, width: int, rng: np.random.Generator) -> Floats:
    """A randomly scaled, slanted and warped copy (HEIGHT, width) of a strip, for augmentation."""
    own = strip.shape[1]
    scale = min(rng.uniform(0.8, 1.25), width / own)
    x, y = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(HEIGHT, dtype=np.float32) - HEIGHT / 2)
    x -= rng.uniform(0, width - own * scale + 1e-3)
    coarse = rng.normal(0, rng.uniform(0.4, 1.3), (4, width // 10 + 2, 2)).astype(np.float32)
    wobble = cv2.resize(coarse, (width, HEIGHT), interpolation=cv2.INTER_CUBIC)
    tilt = rng.normal(0, 2.5) * (x / scale / own - 0.5)
    across = x / scale + rng.normal(0, 0.15) * y + wobble[..., 0]
    down = y * rng.uniform(0.85, 1.2) + tilt + rng.normal(HEIGHT / 2, 0.8) + wobble[..., 1]
    ink = cv2.remap(strip, across, down, cv2.INTER_LINEAR)
    return np.minimum(ink.clip(0) ** rng.uniform(0.6, 1.5) * rng.uniform(0.75, 1.4), 1)


def _joined(left: Grey, right: Grey, rng: np.random.Generator) -> Grey:
    """Two words in one picture, with their centres of mass on one line."""
    centres = [round(np.average(np.arange(len(w)), weights=(255.01 - w).sum(axis=1))) for w in (left, right)]
    gap = round(rng.uniform(0.2, 0.8) * min(len(left), len(right)))
    return side_by_side((left, right), centres, gap, paper=255)


def _envelope_text(word: str, rng: np.random.Generator) -> str:
    number = str(rng.integers(10, 100_000))
    rare = "".join(rng.choice(list("bfgjkqvwxyz")) if rng.random() < 0.25 else letter for letter in word)
    return str(rng.choice([word, rare, number, f"{number} {word}"], p=[0.4, 0.4, 0.12, 0.08]))
