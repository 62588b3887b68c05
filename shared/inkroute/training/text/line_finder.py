"""Trains `lines.onnx` to mark the cores of lines as PP-OCR's detector does. It needs no labels."""

from itertools import islice

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from inkroute.text.ocr.line_finder import QUICK_FILE, LineFinder, quick_cores
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, quantise
from inkroute.training.networks.layers import Residual, cells, doubled, layer, stage
from inkroute.training.sampling import Mixture
from inkroute.training.text.marked_pages import Marked, generated_pages, real_pages, windows

_STEPS, _BATCH, _SHAPE = 9000, 8, (128, 320)
_RATE = 5e-3
_CALIBRATING_WINDOWS = 200
_CELL = 4


def train(job: Job) -> None:
    sets = [*real_pages(job, held_out=False), generated_pages(job)]
    pages = Mixture(*((len(each) ** 0.75, each) for each in sets))
    job.report(f"lines: {sum(map(len, sets))} pages marked by PP-OCR")
    torch.manual_seed(job.seed)
    network = LineNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        batch = torch.from_numpy(np.stack(list(islice(windows(pages, _SHAPE, rng), _BATCH))))
        return functional.binary_cross_entropy_with_logits(network.logits(batch[:, 0]), batch[:, 1] / 255)

    fit(job, "lines", network, batch_loss, job.scaled(_STEPS), _RATE)
    path = job.out / QUICK_FILE
    export(network, torch.zeros(1, *_SHAPE, dtype=torch.uint8), path, {1: "height", 2: "width"})
    usual = islice(windows(pages, _SHAPE, np.random.default_rng(job.seed)), job.scaled(_CALIBRATING_WINDOWS))
    quantise(path, (window[:1] for window in usual), heads={"head": (-8, 8)})
    held_out = [page for each in real_pages(job, held_out=True) for page in each]
    agreement = _agreement(LineFinder(quick_cores(job.models)), held_out)
    job.report(
        f"lines: on {len(held_out)} held-out pages its cores overlap PP-OCR's by an IoU of {agreement:.3f}"
    )


def _agreement(finder: LineFinder, pages: list[Marked]) -> float:
    both = either = 0
    for page in pages:
        own, taught = finder.odds(page.grey) > 0.5, page.cores > 127
        both, either = both + int(np.sum(own & taught)), either + int(np.sum(own | taught))
    return both / max(either, 1)


class LineNetwork(nn.Module):
    """Darkness (n, h, w) uint8 to the odds (n, h, w) of a line's core. Sides are multiples of 16."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = layer(_CELL**2, 32)
        self.middle = stage(32, 64, 1)
        self.coarse = nn.Sequential(stage(64, 64, 1), Residual(64, dilation=2), Residual(64, dilation=3))
        self.merge_middle = layer(64, 32)
        self.merge_fine = layer(32, 32)
        self.head = nn.Conv2d(32, _CELL**2, 1)

    def logits(self, darkness: torch.Tensor) -> torch.Tensor:
        fine = self.fine(cells(darkness[..., None], _CELL))
        middle = self.middle(fine)
        middle = self.merge_middle(middle + doubled(self.coarse(middle)))
        fine = self.merge_fine(fine + doubled(middle))
        return functional.pixel_shuffle(self.head(fine).float(), _CELL).squeeze(1)

    def forward(self, darkness: torch.Tensor) -> torch.Tensor:
        return self.logits(darkness).sigmoid()
