"""The judge of two aligned imprints. Batches are half matches, so it gives a log likelihood ratio."""

from collections.abc import Iterator

import numpy as np
import torch
from torch.nn import functional

from inkroute.recognition.imprints.overlay import SIDE, folded, overlay
from inkroute.recognition.imprints.pictures import views
from inkroute.recognition.pose import Ink
from inkroute.training.fitting import export, fit
from inkroute.training.job import Job
from inkroute.training.muon import Muon
from inkroute.training.recognition.designs import Design, aligned, gather_designs
from inkroute.training.recognition.networks import PairNetwork, as_input
from inkroute.training.recognition.press import Press
from inkroute.training.recognition.wear import bent

_STEPS = 2200
_PAIRS = 16
_REAL_PAIRS = 12
_REAL_WEIGHT = 2

_Pair = tuple[Ink, float]
"""An overlay, and how harshly to wear it: real imprints are worn already."""


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    designs, press = gather_designs(job, rng), Press(job, rng)
    matches = [pair for design in designs for pair in _matches(design, rng)]
    mismatches = [*_strangers(job, designs), *(pair for design in designs for pair in _twins(design, rng))]
    truth = torch.tensor([1.0, 0.0]).repeat_interleave(_PAIRS)
    torch.manual_seed(job.seed)
    network = PairNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = [
            pairs[index] for pairs in (matches, mismatches) for index in rng.integers(len(pairs), size=_PAIRS)
        ]
        odds = network(as_input(np.stack([_pressed(pair, press, rng) for pair in chosen])))
        return functional.binary_cross_entropy_with_logits(odds, truth)

    fit(job, "judge", network, batch_loss, job.scaled(_STEPS), rate=4e-3, decay=0.05, optimiser=Muon)
    export(network, torch.zeros(1, 2, SIDE, SIDE), job.out / "judge.onnx", {0: "pairs"})


def _alone(design: Design, rng: np.random.Generator) -> Ink:
    """A design over itself, with blank room at times, or room would pass for a sign of a mismatch."""
    picture = np.pad(design.copies[0].picture, rng.integers(0, 30, (2, 2)) * (rng.random((2, 2)) < 0.25))
    return overlay(picture, picture, np.eye(3))


def _matches(design: Design, rng: np.random.Generator) -> Iterator[_Pair]:
    yield _alone(design, rng), 1
    for index in range(1, min(len(design.copies), _REAL_PAIRS)):
        pair = aligned(design.copies[rng.integers(index)], design.copies[index])
        yield from [(pair, 0.4 if design.real else 1)] * _REAL_WEIGHT


def _twins(design: Design, rng: np.random.Generator) -> Iterator[_Pair]:
    if design.twin:
        yield from [(aligned(design.copies[0], design.twin), 1)] * 2
    pair = _alone(design, rng)
    if pair.shape[2] > SIDE and design.copies[0].picture.shape[1] > 5 * design.copies[0].picture.shape[0]:
        # One line of text that starts the same and ends otherwise, as two job titles do.
        tail = int(pair.shape[2] * rng.uniform(0.35, 0.6))
        pair[1, :, -tail:] = pair[0, :, :tail]
        yield from [(pair, 0.8)] * 2


def _strangers(job: Job, designs: list[Design]) -> Iterator[_Pair]:
    """Each design under the others that the shortlist would confuse it with."""
    embed = job.models.network("imprints.onnx")
    firsts = [design.copies[0] for design in designs]
    vectors = np.concatenate(
        [embed(views(each.picture, np.zeros(1))[None] / np.float32(255))[0] for each in firsts]
    )
    likeness = vectors @ vectors.T
    np.fill_diagonal(likeness, -1)
    real = np.array([design.real for design in designs])
    named = real & [len(design.copies) > 1 for design in designs]
    # Unnamed real marks may well be one design, so they meet only generated strangers.
    likeness[np.ix_(real & ~named, real)] = likeness[np.ix_(real, real & ~named)] = -1
    for index, nearness in enumerate(likeness):
        for stranger in np.argsort(-nearness)[: 8 if named[index] else 1]:
            yield aligned(firsts[index], firsts[stranger]), 0.6 if real[index] else 1


def _pressed(pair: _Pair, press: Press, rng: np.random.Generator) -> Ink:
    """Both pictures pressed anew, mirrored alike, and out of register by as much as alignment leaves."""
    pictures, harshness = pair
    order, down, across = rng.choice((1, -1), 3)
    first, second = (
        press.imprint(picture, rng, harshness) for picture in pictures[::order, ::down, ::across]
    )
    return folded(np.stack([first, bent(second, rng.uniform(0, 1.1), 64, rng)]))
