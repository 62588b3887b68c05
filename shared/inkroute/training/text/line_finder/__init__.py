"""Trains `lines.onnx` to mark the cores of lines as PP-OCR's detector does. It needs no labels."""

from itertools import islice

import numpy as np
import torch
from torch.nn import functional

from inkroute.text.ocr.line_finder import QUICK_FILE, LineFinder, quick_cores
from inkroute.training.job import Job
from inkroute.training.networks.exporting import quantise
from inkroute.training.networks.fitting import export, fit
from inkroute.training.networks.muon import Muon
from inkroute.training.scenes.stock import Mixture
from inkroute.training.text.line_finder.examples import Marked, generated_pages, real_pages, windows
from inkroute.training.text.line_finder.network import LineNetwork

_STEPS, _BATCH, _SHAPE = 9000, 8, (128, 320)
_RATE = 5e-3
_CALIBRATING_WINDOWS = 200


def train(job: Job) -> None:
    sets = [*real_pages(job, held_out=False), generated_pages(job)]
    pages = Mixture(*((len(each) ** 0.75, each) for each in sets))
    job.report(f"lines: {sum(map(len, sets))} pages marked by PP-OCR")
    torch.manual_seed(job.seed)
    network = LineNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        batch = torch.from_numpy(np.stack(list(islice(windows(pages, _SHAPE, rng), _BATCH))))
        return functional.binary_cross_entropy_with_logits(network.logits(batch[:, 0]), batch[:, 1] / 255)

    fit(job, "lines", network, batch_loss, job.scaled(_STEPS), _RATE, optimiser=Muon)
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
