"""Trains `ocr.onnx`, the quick reader of print. It needs no labels: PP-OCR is its teacher."""

import numpy as np
import torch

from inkroute.text.ocr.quick import HEIGHT, NETWORK_FILE
from inkroute.training.job import Job
from inkroute.training.networks.exporting import quantise
from inkroute.training.networks.fitting import export, fit
from inkroute.training.networks.muon import Muon
from inkroute.training.text.batches import Examples, ctc_loss
from inkroute.training.text.calibration import calibrate
from inkroute.training.text.network import QuickNetwork
from inkroute.training.text.real_lines import real_lines
from inkroute.training.text.wording import generated_texts

_STEPS, _ROWS, _WIDTH = 30_000, 6, 2048
_RATE = 3e-3
_TEXTS, _UNSEEN_TEXTS = 300_000, 5000
_CALIBRATING_ROWS = 60


def train(job: Job) -> None:
    real, rng = real_lines(job), np.random.default_rng(job.seed)
    examples = Examples(real.taught or real.held_out, generated_texts(job.scaled(_TEXTS), rng))
    job.report(f"ocr: {sum(map(len, real.taught.values()))} real lines")
    torch.manual_seed(job.seed)
    network = QuickNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        batch = examples.batch(_ROWS, _WIDTH, rng)
        return ctc_loss(network(torch.from_numpy(batch.rows)), batch)

    fit(job, "ocr", network, batch_loss, job.scaled(_STEPS), _RATE, decay=0.05, optimiser=Muon)
    path = job.out / NETWORK_FILE
    export(network, torch.zeros(1, HEIGHT, _WIDTH, dtype=torch.uint8), path, {2: "width"})
    quantise(path, (examples.batch(1, _WIDTH, rng).rows for _ in range(job.scaled(_CALIBRATING_ROWS))))
    calibrate(job, Examples(real.held_out or real.taught, generated_texts(job.scaled(_UNSEEN_TEXTS), rng)))
