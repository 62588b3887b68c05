"""The network that shortlists logos and seals: one vector, and a grid of cells to tell look-alikes apart."""

from functools import cache

import numpy as np
import torch

from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.cells import TRAVEL_COST
from inkroute.recognition.imprints.normalisation import VIEW_STEP, views
from inkroute.recognition.pose import Ink, draw_centred, rotation
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, quantise
from inkroute.training.recognition.imprints.designs import Design, gather_designs
from inkroute.training.recognition.imprints.press import Press, filled_in, with_die_edges
from inkroute.training.recognition.losses import twin_loss
from inkroute.training.recognition.networks import IMPRINT_SIDE, ImprintNetwork, as_input

_STEPS = 7000
_DESIGNS = 64
_CALIBRATING_BATCHES = 4
_MOST_COPIES = 8
_KIN = 0.12
"""How far apart two designs of one batch may stand, as a share of all the designs from round to long."""


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    stamps = Stamps(gather_designs(job, rng), Press(job, rng))
    torch.manual_seed(job.seed)
    network = ImprintNetwork()

    def batch(rng: np.random.Generator) -> torch.Tensor:
        return as_input(np.concatenate(stamps.pairs(_DESIGNS, rng)))

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return twin_loss(network(batch(rng)), TRAVEL_COST)

    fit(job, "imprints", network, batch_loss, job.scaled(_STEPS), rate=5e-3, decay=0.05)
    path = job.out / "imprints.onnx"
    export(network, torch.zeros(2, 1, IMPRINT_SIDE, IMPRINT_SIDE), path, {0: "views"})
    quantise(path, (batch(rng).numpy() for _ in range(job.portion(_CALIBRATING_BATCHES))))


class Stamps:
    def __init__(self, designs: list[Design], press: Press) -> None:
        self._designs, self._press = sorted(designs, key=lambda design: design.length), press
        self._places = np.linspace(0, 1, len(designs))
        # Real designs are few, and those with several copies are the only ones that show real wear.
        self._weights = np.array([(6 if len(d.copies) > 1 else 2) if d.real else 1 for d in self._designs])
        self._turned_like = cache(_turned_like)

    def pairs(self, count: int, rng: np.random.Generator) -> Ink:
        """(2, count, side, side), all at one angle, so that no design is known by how it lies."""
        near = np.abs(self._places - rng.random()) < (_KIN if rng.random() < 0.7 else 1)
        chances = self._weights * (near + 1e-6)
        chosen = rng.choice(len(chances), min(count, len(chances)), replace=False, p=chances / chances.sum())
        dies: list[list[Imprint]] = []
        for design in (self._designs[index] for index in chosen):
            dies.append(design.copies[:_MOST_COPIES])
            if design.twin and rng.random() < 0.3:
                dies.append([design.twin])
        angle = rng.uniform(0, 2 * np.pi) if rng.random() < 0.5 else np.pi * rng.integers(2)
        flip = rng.choice((1, -1))
        pairs = [
            [self._view(each[::flip], angle, rng) for each in self._two(die, rng)] for die in dies[:count]
        ]
        return np.array(pairs).swapaxes(0, 1)

    def _two(self, copies: list[Imprint], rng: np.random.Generator) -> tuple[Ink, Ink]:
        first, second = (copies[index] for index in rng.integers(len(copies), size=2))
        return first.picture, first.picture if first is second else self._turned_like(first, second)

    def _view(self, picture: Ink, angle: float, rng: np.random.Generator) -> Ink:
        """At the angle, give or take what the step between views leaves."""
        ink = self._press.imprint(filled_in(picture, rng) if rng.random() < 0.05 else picture, rng, 0.9)
        ink = with_die_edges(ink, rng) if rng.random() < 0.2 else ink
        return views(ink, angle + VIEW_STEP * rng.uniform(-0.3, 0.3, 1), IMPRINT_SIDE)[0]


def _turned_like(first: Imprint, second: Imprint) -> Ink:
    """The second picture at the angle of the first. It is only turned, as the views of a query are."""
    onto = Aligner(second, np.pi).onto(first)
    turn = rotation(np.arctan2(onto[1, 0] - onto[0, 1], onto[0, 0] + onto[1, 1]))
    shape = tuple((np.abs(turn[:2, :2]) @ second.picture.shape).astype(int).tolist())
    return draw_centred(second.picture, turn, shape)
