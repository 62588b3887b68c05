"""The shortlist vector of logos and seals."""

import numpy as np
import torch

from inkroute.recognition.imprints.pictures import VIEW_SHAPE, VIEW_STEP, views
from inkroute.recognition.pose import Ink
from inkroute.training.fitting import export, fit
from inkroute.training.job import Job
from inkroute.training.muon import Muon
from inkroute.training.recognition.designs import Design, aligned, gather_designs
from inkroute.training.recognition.losses import contrastive
from inkroute.training.recognition.networks import ImprintNetwork, as_input
from inkroute.training.recognition.press import Press

_STEPS = 800
_DESIGNS = 64


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    designs, press = gather_designs(job, rng), Press(job, rng)
    torch.manual_seed(job.seed)
    network = ImprintNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = [designs[index] for index in rng.permutation(len(designs))[:_DESIGNS]]
        twins = np.stack([_two_views(design, press, rng) for design in chosen], 1)
        return contrastive(network(as_input(np.concatenate(twins))))

    fit(job, "imprints", network, batch_loss, job.scaled(_STEPS), rate=5e-3, decay=0.05, optimiser=Muon)
    export(network, torch.zeros(2, 1, *VIEW_SHAPE), job.out / "imprints.onnx", {0: "views"})


def _two_views(design: Design, press: Press, rng: np.random.Generator) -> Ink:
    """(2, 64, 64): two imprints at one angle, give or take the step between views."""
    angle = rng.uniform(0, 2 * np.pi) if rng.random() < 0.7 else 0
    first, second = (design.copies[index] for index in rng.integers(len(design.copies), size=2))
    pictures = [first.picture] * 2 if first is second else list(aligned(first, second))
    flip = rng.choice((1, -1))
    pressed = [press.imprint(picture[::flip], rng, 0.8) for picture in pictures]
    return np.concatenate([views(ink, angle + VIEW_STEP * rng.uniform(-0.35, 0.35, 1)) for ink in pressed])
