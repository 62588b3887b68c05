"""The signature network: one vector for the shortlist, and a grid of cells for the close comparison."""

import numpy as np
import torch

from inkroute.recognition.handwriting.cells import TRAVEL_COST
from inkroute.recognition.handwriting.recogniser import CALIBRATION_FILE, NETWORK_FILE, SignatureRecogniser
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, load_weights, quantise
from inkroute.training.recognition.handwriting.calibration import Pool
from inkroute.training.recognition.handwriting.hands import Hands
from inkroute.training.recognition.losses import twin_loss
from inkroute.training.recognition.networks import HandwritingNetwork, as_input

_FROM_SCRATCH, _FINE_TUNING = (3000, 5e-3), (700, 1.5e-3)
"""Steps, and the learning rate."""
_SIGNERS = 40
_CALIBRATING_BATCHES = 3
_GALLERY_SIZES = (20, 300)


def train(job: Job) -> None:
    hands = Hands.read(job)
    torch.manual_seed(job.seed)
    network = HandwritingNetwork()

    def batch(rng: np.random.Generator, signers: int = _SIGNERS) -> torch.Tensor:
        return as_input(np.concatenate(hands.pairs(signers, rng)))

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return twin_loss(network(batch(rng)), TRAVEL_COST)

    steps, rate = _FINE_TUNING if job.fine_tune else _FROM_SCRATCH
    if job.fine_tune:
        example = batch(np.random.default_rng(job.seed), 4 * _SIGNERS)
        load_weights(network, job.models.path(NETWORK_FILE), lambda: network(example))
        # The first layers only find strokes, and are a quarter of the work.
        network.trunk[:2].requires_grad_(False)
    fit(job, "handwriting", network, batch_loss, job.scaled(steps), rate, decay=0.1)
    export(network, torch.zeros(2, 1, 64, 192), job.out / NETWORK_FILE, {0: "views"})
    rng = np.random.default_rng(job.seed)
    quantise(job.out / NETWORK_FILE, (batch(rng).numpy() for _ in range(job.portion(_CALIBRATING_BATCHES))))
    _calibrate(job, hands)


def _calibrate(job: Job, hands: Hands) -> None:
    recogniser = SignatureRecogniser(job.models)
    pool = Pool.of(recogniser, hands.held_out, hands.firms_held_out)
    slope, intercept = pool.calibration(np.ones(len(pool.owners), bool))
    np.savez(job.out / CALIBRATION_FILE, slope=slope, intercept=intercept)
    for size in _GALLERY_SIZES:
        job.report(
            f"handwriting: cross-validated among {size} samples: {pool.cross_validate(recogniser, size)}"
        )
