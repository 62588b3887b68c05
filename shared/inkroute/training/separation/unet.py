"""Trains the default separator's network, a U-Net that tells handwriting from print."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from inkroute.strokes.learned import NETWORK_FILE
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, quantise
from inkroute.training.networks.layers import Residual, doubled, layer, stage
from inkroute.training.separation.batches import draw_batch
from inkroute.training.separation.sources import (
    labelled_and_held_out,
    lifted_signatures,
    load_sources,
)
from inkroute.values import Mask

_DRAFT = "separator-draft"
_CALIBRATING_BATCHES = 12


def train(job: Job) -> None:
    """A draft learns from composites, then lifts real signatures off their letters for the rest.

    Signatures collected for research are thin, even and few. Those on real mail have no truth for their
    pixels, but the ones that the draft finds standing clear of print can be laid over other print.
    """
    labelled, _ = labelled_and_held_out(job)
    sources = load_sources(job, np.random.default_rng(job.seed))
    torch.manual_seed(job.seed)
    network = InkNet()

    def learn(name: str, lifted: Sequence[Mask], steps: int) -> None:
        draw = partial(draw_batch, sources, lifted, labelled)
        fit(job, name, network, lambda rng: _loss(network, draw(rng)), job.scaled(steps), rate=6e-3)
        export(network, torch.zeros(1, 1, 96, 352), job.out / NETWORK_FILE, {2: "height", 3: "width"})

    learn(_DRAFT, [], 1500)
    lifted = lifted_signatures(job.models.network(NETWORK_FILE), sources)
    job.report(f"separator: {len(lifted)} of {len(sources.signed)} real signatures stand clear of print")
    learn("separator", lifted, 17_000)
    rng = np.random.default_rng(job.seed)
    batches = (draw_batch(sources, lifted, labelled, rng) for _ in range(job.scaled(_CALIBRATING_BATCHES)))
    quantise(job.out / NETWORK_FILE, (each[None, :1].numpy().copy() for batch in batches for each in batch))
    (job.out / f"{_DRAFT}.checkpoint").unlink()


class InkNet(nn.Module):
    """Darkness (n, 1, h, w) in 0..1 to the log-odds (n, 2, h, w) that ink is signature, and is print.

    Sides are multiples of 16. Nothing runs at full resolution: the last layer unfolds 2 x 2 pixels.
    """

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            [
                nn.Sequential(layer(1, 16, 2, 5), layer(16, 16)),
                stage(16, 32, 2),
                stage(32, 64, 2),
                # Dilated, so that both ends of a long stroke are in view.
                nn.Sequential(layer(64, 96, 2), *(Residual(96, dilation) for dilation in (1, 2, 3))),
            ]
        )
        self.narrow = nn.ModuleList(nn.Conv2d(wide, narrow, 1) for wide, narrow in pairwise((96, 64, 32, 16)))
        self.up = nn.ModuleList(layer(width, width) for width in (64, 32, 16))
        self.head = nn.Conv2d(16, 8, 3, padding=1)

    def forward(self, maps: torch.Tensor) -> torch.Tensor:
        skipped = []
        for down in self.down:
            skipped.append(maps := down(maps))
        for narrow, up, skip in zip(self.narrow, self.up, skipped[-2::-1], strict=True):
            maps = up(skip + doubled(narrow(maps)))
        return functional.pixel_shuffle(self.head(maps), 2)


def _loss(network: InkNet, batch: torch.Tensor) -> torch.Tensor:
    """Cross-entropy of both outputs, counted on ink alone."""
    dark, truth, ink = batch[:, :1].contiguous(), batch[:, 1:3], batch[:, 3:]
    share = truth / ink.clamp(min=1e-3)
    loss = functional.binary_cross_entropy_with_logits(network(dark).float(), share, ink, reduction="sum")
    return loss / ink.sum().clamp(min=1)
