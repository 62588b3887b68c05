"""The network that shortlists logos and seals: one vector, and a grid of cells to tell look-alikes apart."""

import numpy as np
import torch

from inkroute.recognition.imprints.cells import TRAVEL_COST
from inkroute.training.job import Job
from inkroute.training.networks.exporting import quantise
from inkroute.training.networks.fitting import export, fit
from inkroute.training.networks.muon import Muon
from inkroute.training.recognition.imprints.designs import gather_designs
from inkroute.training.recognition.imprints.press import Press
from inkroute.training.recognition.imprints.stamps import Stamps
from inkroute.training.recognition.losses import twin_loss
from inkroute.training.recognition.networks import IMPRINT_SIDE, ImprintNetwork, as_input

_STEPS = 7000
_DESIGNS = 64
_CALIBRATING_BATCHES = 4


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    stamps = Stamps(gather_designs(job, rng), Press(job, rng))
    torch.manual_seed(job.seed)
    network = ImprintNetwork()

    def batch(rng: np.random.Generator) -> torch.Tensor:
        return as_input(np.concatenate(stamps.pairs(_DESIGNS, rng)))

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return twin_loss(network(batch(rng)), TRAVEL_COST)

    fit(job, "imprints", network, batch_loss, job.scaled(_STEPS), rate=5e-3, decay=0.05, optimiser=Muon)
    path = job.out / "imprints.onnx"
    export(network, torch.zeros(2, 1, IMPRINT_SIDE, IMPRINT_SIDE), path, {0: "views"})
    quantise(path, (batch(rng).numpy() for _ in range(_CALIBRATING_BATCHES)))
