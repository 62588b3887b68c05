"""Trains `reader.onnx`, a convolutional handwriting reader, with connectionist temporal classification."""

import math

import numpy as np
import torch
from torch import nn

from inkroute.pruning.words.reader import HEIGHT
from inkroute.pruning.words.spelling import ALPHABET
from inkroute.training.job import Job
from inkroute.training.networks import export, fit
from inkroute.training.networks.layers import layer
from inkroute.training.pruning.examples import distorted, gather_examples

_STEPS = 9000
_BATCH = 32
_NEIGHBOURS = 600
"""A batch is drawn from this many examples of like width, so that little of it is padding."""
_FEATURES = 160


class Reader(nn.Module):
    """(batch, 1, HEIGHT, width) to log-probabilities (batch, width / 4, blank and ALPHABET)."""

    def __init__(self) -> None:
        super().__init__()
        self.strokes = nn.Sequential(
            layer(1, 32, stride=2, size=5),
            layer(32, 64, stride=2),
            layer(64, 64),
            layer(64, 96, stride=(2, 1)),
            layer(96, 96),
            layer(96, _FEATURES, kernel_size=(HEIGHT // 8, 3), padding=(0, 1)),
        )
        self.context = nn.ModuleList(
            layer(_FEATURES, _FEATURES, kernel_size=(1, 3), padding=(0, step), dilation=(1, step))
            for step in (1, 2, 3)
        )
        self.drop = nn.Dropout(0.1)
        self.letters = nn.Conv2d(_FEATURES, len(ALPHABET) + 1, 1)

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        frames = self.strokes(strips)
        for block in self.context:
            frames = frames + block(self.drop(frames))
        return self.letters(self.drop(frames)).float()[:, :, 0].transpose(1, 2).log_softmax(2)


def train(job: Job) -> None:
    steps = job.scaled(_STEPS)
    examples = gather_examples(job, most=max(steps * _BATCH // 10, 1))
    job.report(f"reader: {len(examples)} examples")
    torch.manual_seed(job.seed)
    network = Reader()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        centre = int(rng.integers(len(examples)))
        low, high = max(centre - _NEIGHBOURS // 2, 0), min(centre + _NEIGHBOURS // 2, len(examples))
        batch = [examples[index] for index in rng.integers(low, high, _BATCH)]
        # Few distinct widths, since the convolution library prepares for each anew.
        width = 16 * math.ceil(1.05 * np.percentile([each.strip.shape[1] for each in batch], 90) / 16)
        strips = np.stack([distorted(each.strip, width, rng) for each in batch])
        frames = network(torch.from_numpy(strips)[:, None])
        return nn.functional.ctc_loss(
            frames.transpose(0, 1),
            torch.tensor([ALPHABET.index(letter) + 1 for each in batch for letter in each.letters]),
            [frames.shape[1]] * _BATCH,
            [len(each.letters) for each in batch],
            zero_infinity=True,
        )

    fit(job, "reader", network, batch_loss, steps, rate=3e-3, decay=0.08, optimiser=torch.optim.AdamW)
    export(network, torch.zeros(1, 1, HEIGHT, 64), job.out / "reader.onnx", {3: "width"})
