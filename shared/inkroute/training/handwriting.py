"""The signature network: one vector for the shortlist, and a grid of cells for the close comparison."""

import numpy as np
import torch

from inkroute.recognition.handwriting.cells import TRAVEL_COST
from inkroute.recognition.handwriting.recogniser import SignatureRecogniser, likeness
from inkroute.training.fitting import export, fit
from inkroute.training.job import Job
from inkroute.training.muon import Muon
from inkroute.training.recognition.hands import Hands
from inkroute.training.recognition.losses import twin_loss
from inkroute.training.recognition.marks import Group
from inkroute.training.recognition.networks import HandwritingNetwork, as_input

_STEPS = 2400
_SIGNERS = 40
_EVEN_SHARE = 1 / 200
"""A fit that this share of strangers reach scores one half."""
_NARROWEST_TAIL = 0.04
"""A few signers give too few pairs to show the tail, and would make every score extreme."""


def train(job: Job) -> None:
    hands = Hands.read(job)
    fit_network(job, hands)
    calibrate(job, hands.held_out)


def fit_network(job: Job, hands: Hands) -> None:
    torch.manual_seed(job.seed)
    network = HandwritingNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return twin_loss(network(as_input(np.concatenate(hands.pairs(_SIGNERS, rng)))), TRAVEL_COST)

    fit(job, "handwriting", network, batch_loss, job.scaled(_STEPS), rate=5e-3, decay=0.1, optimiser=Muon)
    export(network, torch.zeros(2, 1, 64, 192), job.out / "handwriting.onnx", {0: "views"})


def calibrate(job: Job, signers: list[Group]) -> None:
    """Scale fits so that the odds are inverse to the share of strangers' pairs that fit as well.

    That share falls exponentially, and is measured on signers whom the network never saw. Platt
    scaling is not used: one erratic signer flattens it, and then every stranger is a doubt.
    """
    recogniser = SignatureRecogniser(job.models)
    described = [recogniser.describe(255 - ink) for group in signers for ink in group]
    owners = np.array([index for index, group in enumerate(signers) for _ in group])
    fits = np.concatenate([likeness(described[row], described[:row]) for row in range(1, len(described))])
    same = np.equal.outer(owners, owners)[np.tril_indices(len(owners), -1)]
    even, rare = np.quantile(fits[~same], (1 - _EVEN_SHARE, 1 - _EVEN_SHARE / 10))
    slope = np.log(10) / max(rare - even, _NARROWEST_TAIL)
    np.savez(job.out / "handwriting.npz", slope=slope, intercept=-slope * even)
