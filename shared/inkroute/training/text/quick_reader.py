"""Trains `ocr.onnx`, the quick reader of print. It needs no labels: PP-OCR is its teacher."""

import numpy as np
import torch
from torch import nn

from inkroute.text.ocr.alphabet import SYMBOLS
from inkroute.text.ocr.quick import HEIGHT, NETWORK_FILE, STEP
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, quantise
from inkroute.training.networks.layers import Residual, cells, layer
from inkroute.training.text.batches import Examples, ctc_loss
from inkroute.training.text.calibration import calibrate
from inkroute.training.text.real_lines import real_lines
from inkroute.training.text.wording import generated_texts

_STEPS, _ROWS, _WIDTH = 30_000, 6, 2048
_RATE = 3e-3
_TEXTS, _UNSEEN_TEXTS = 300_000, 5000
_CALIBRATING_ROWS = 60
_FEATURES = 192


def train(job: Job) -> None:
    real, rng = real_lines(job), np.random.default_rng(job.seed)
    examples = Examples(real.taught or real.held_out, generated_texts(job.scaled(_TEXTS), rng))
    job.report(f"ocr: {sum(map(len, real.taught.values()))} real lines")
    torch.manual_seed(job.seed)
    network = QuickNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        batch = examples.batch(_ROWS, _WIDTH, rng)
        return ctc_loss(network(torch.from_numpy(batch.rows)), batch)

    fit(job, "ocr", network, batch_loss, job.scaled(_STEPS), _RATE, decay=0.05)
    path = job.out / NETWORK_FILE
    export(network, torch.zeros(1, HEIGHT, _WIDTH, dtype=torch.uint8), path, {2: "width"})
    quantise(path, (examples.batch(1, _WIDTH, rng).rows for _ in range(job.scaled(_CALIBRATING_ROWS))))
    calibrate(job, Examples(real.held_out or real.taught, generated_texts(job.scaled(_UNSEEN_TEXTS), rng)))


class QuickNetwork(nn.Module):
    """Darkness (n, HEIGHT, w) uint8 to logits (n, w / STEP, blank + symbols)."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            layer(STEP**2, 64),
            layer(64, 64),
            layer(64, 96, stride=(2, 1)),
            Residual(96),
            layer(96, _FEATURES, kernel_size=(HEIGHT // STEP // 2, 1), padding=0),
        )
        # The steps to either side are all that the network knows of spelling.
        self.context = nn.Sequential(*(Residual(_FEATURES, reach, along_row=True) for reach in (1, 2, 4, 2)))
        self.head = nn.Conv2d(_FEATURES, 1 + len(SYMBOLS), 1)
        with torch.no_grad():
            self.head.bias[0] = 5  # most steps are blank

    def forward(self, darkness: torch.Tensor) -> torch.Tensor:
        features = self.context(self.shapes(cells(darkness[..., None], STEP)))
        return self.head(features).flatten(2).transpose(1, 2)
