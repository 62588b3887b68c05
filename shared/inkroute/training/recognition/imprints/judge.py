"""The judge of two aligned imprints. Batches are half matches, so it gives a log likelihood ratio."""

from collections.abc import Iterator

import numpy as np
import torch
from torch.nn import functional

from inkroute.recognition.imprints.normalisation import views
from inkroute.recognition.imprints.overlay import SIDE, folded, overlay
from inkroute.recognition.pose import Ink
from inkroute.training.augmentation import bent
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, load_weights, quantise
from inkroute.training.recognition.imprints.designs import Design, aligned, gather_designs
from inkroute.training.recognition.imprints.press import Press
from inkroute.training.recognition.networks import PairNetwork, as_input

_FROM_SCRATCH, _FINE_TUNING = (14_000, 4e-3), (600, 1e-3)
"""Steps, and the learning rate."""
_PAIRS = 16
_CALIBRATING_BATCHES = 8
_REAL_PAIRS = 12
_REAL_WEIGHT, _REAL_WEIGHT_IN_FINE_TUNING = 7, 1
_LINE, _OTHER_ENDINGS = 5, 6
"""From this length a design is one line of text, which is what the judge most easily mistakes."""

_Pair = tuple[Ink, float]
"""An overlay, and how harshly to wear it: real imprints are worn already."""
_FINE_TUNING_SHARE = 0.08
"""A short run sees few examples, so it needs only this share of the generated seals and logos."""


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    designs, press = gather_designs(job, rng, _FINE_TUNING_SHARE if job.fine_tune else 1), Press(job, rng)
    real_weight = _REAL_WEIGHT_IN_FINE_TUNING if job.fine_tune else _REAL_WEIGHT
    matches = [pair for design in designs for pair in _matches(design, real_weight, rng)]
    mismatches = [*_strangers(job, designs), *(pair for design in designs for pair in _twins(design, rng))]
    truth = torch.tensor([1.0, 0.0]).repeat_interleave(_PAIRS)
    torch.manual_seed(job.seed)
    network = PairNetwork()

    def batch(rng: np.random.Generator) -> torch.Tensor:
        chosen = [
            pairs[index] for pairs in (matches, mismatches) for index in rng.integers(len(pairs), size=_PAIRS)
        ]
        return as_input(np.stack([_pressed(pair, press, rng) for pair in chosen]))

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return functional.binary_cross_entropy_with_logits(network(batch(rng)), truth)

    steps, rate = _FINE_TUNING if job.fine_tune else _FROM_SCRATCH
    if job.fine_tune:
        example = torch.cat([batch(rng) for _ in range(job.portion(_CALIBRATING_BATCHES))])
        load_weights(network, job.models.path("judge.onnx"), lambda: network(example))
    fit(job, "judge", network, batch_loss, job.scaled(steps), rate, decay=0.05)
    path = job.out / "judge.onnx"
    export(network, torch.zeros(1, 2, SIDE, SIDE), path, {0: "pairs"})
    quantise(path, (batch(rng).numpy() for _ in range(job.portion(_CALIBRATING_BATCHES))))


def _alone(design: Design, rng: np.random.Generator) -> Ink:
    """A design over itself, with blank room at times, or room would pass for a sign of a mismatch."""
    picture = np.pad(design.copies[0].picture, rng.integers(0, 30, (2, 2)) * (rng.random((2, 2)) < 0.25))
    return overlay(picture, picture, np.eye(3))


def _matches(design: Design, real_weight: int, rng: np.random.Generator) -> Iterator[_Pair]:
    # A line has many mismatches, and would pass for a sign of one if it had no more matches.
    for _ in range(3 if design.length > _LINE else 1):
        yield _alone(design, rng), 1
    for index in range(1, min(len(design.copies), _REAL_PAIRS)):
        pair = aligned(design.copies[rng.integers(index)], design.copies[index])
        yield from [(pair, 0.4)] * real_weight if design.real else [(pair, 1)] * 2


def _twins(design: Design, rng: np.random.Generator) -> Iterator[_Pair]:
    if design.twin:
        yield from [(aligned(design.copies[0], design.twin), 1)] * 2
    for _ in range(_OTHER_ENDINGS if design.length > _LINE else 0):
        # One line of text that starts the same and ends otherwise, as two job titles do.
        pair = _alone(design, rng)
        tail = int(pair.shape[2] * rng.uniform(0.35, 0.65))
        start = rng.integers(pair.shape[2] - tail - SIDE // 8)
        pair[1, :, -tail:] = pair[0, :, start : start + tail]
        yield pair, 1


def _strangers(job: Job, designs: list[Design]) -> Iterator[_Pair]:
    """Each design under the others that the shortlist would confuse it with."""
    embed = job.models.network("imprints.onnx")
    firsts = [design.copies[0] for design in designs]
    upright = (views(each.picture, np.zeros(1), embed.input_shape[-1]) for each in firsts)
    vectors = np.concatenate([embed(view[None] / np.float32(255))[0] for view in upright])
    likeness = vectors @ vectors.T
    np.fill_diagonal(likeness, -1)
    real = np.array([design.real for design in designs])
    named = real & [len(design.copies) > 1 for design in designs]
    # Unnamed real marks may well be one design, so they meet only generated strangers.
    likeness[np.ix_(real & ~named, real)] = likeness[np.ix_(real, real & ~named)] = -1
    for index, nearness in enumerate(likeness):
        count = 8 if named[index] else 4 if designs[index].length > _LINE else 2
        for stranger in np.argsort(-nearness)[:count]:
            yield aligned(firsts[index], firsts[stranger]), 0.6 if real[index] else 1


def _pressed(pair: _Pair, press: Press, rng: np.random.Generator) -> Ink:
    """Both pictures pressed anew, mirrored alike, and out of register by as much as alignment leaves."""
    pictures, harshness = pair
    order, down, across = rng.choice((1, -1), 3)
    first, second = (
        press.imprint(picture, rng, harshness) for picture in pictures[::order, ::down, ::across]
    )
    return folded(np.stack([first, bent(second, rng.uniform(0, 1.1), 64, rng)]))
