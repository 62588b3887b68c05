"""Trains the default detector on labelled pages and on scenes generated from them."""

from dataclasses import replace
from functools import partial

import numpy as np
import torch

from inkroute.detection.learned.view import as_batch
from inkroute.training.detection.detector.loss import scene_loss
from inkroute.training.detection.detector.mining import with_pitfalls
from inkroute.training.detection.detector.network import MarkNetwork
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, load_weights, quantise
from inkroute.training.scenes.composing import close_up_scene, page_scene
from inkroute.training.scenes.stock import Stock, gather

_DRAFT_STEPS, _FINAL_STEPS = 2000, 21_000
_CALIBRATING_SCENES = 60
_ANSWERS = (-6, 9)
"""From a score that casts no vote, to a distance of half the page."""
_RATE, _DECAY = 4e-3, 0.05
_FINE_TUNING_STEPS, _FINE_TUNING_RATE = 3600, 1e-3


def train(job: Job, hold_out: bool = True) -> None:
    """Fit a draft, or load the present model; find what it mistakes for marks; go on with those in view."""
    stock = gather(job, held_out=False if hold_out else None)
    torch.manual_seed(job.seed)
    network = MarkNetwork()
    rng = np.random.default_rng(job.seed)
    if job.fine_tune:
        typical = [page_scene(stock, 256, 320, rng) for _ in range(job.scaled(_CALIBRATING_SCENES))]
        load_weights(network, job.models.path("detector.onnx"), lambda: scene_loss(network, typical))
        network.fine.requires_grad_(False)  # strokes and edges are learnt, and cost a quarter of each step
    else:
        # Another seed, or the second fit would begin with the scenes of the first.
        draft, loss = replace(job, seed=job.seed + 1), partial(_batch_loss, network, stock)
        fit(draft, "detector-draft", network, loss, job.scaled(_DRAFT_STEPS), _RATE, _DECAY)
    steps, rate = (_FINE_TUNING_STEPS, _FINE_TUNING_RATE) if job.fine_tune else (_FINAL_STEPS, _RATE)
    loss = partial(_batch_loss, network, with_pitfalls(stock, network))
    name = "detector" if hold_out else "detector-refit"
    fit(job, name, network, loss, job.scaled(steps), rate, _DECAY)
    example = torch.zeros(1, 256, 320, 3, dtype=torch.uint8)
    export(network, example, job.out / "detector.onnx", {1: "height", 2: "width"})
    scenes = (page_scene(stock, 256, 320, rng) for _ in range(job.scaled(_CALIBRATING_SCENES)))
    quantise(job.out / "detector.onnx", (as_batch(scene.pixels) for scene in scenes), {"marks": _ANSWERS})
    (job.out / "detector-draft.checkpoint").unlink(missing_ok=True)


def _batch_loss(network: MarkNetwork, stock: Stock, rng: np.random.Generator) -> torch.Tensor:
    """Small scenes hold the most marks for the work; large ones are more like the pages to come."""
    if rng.random() < 0.15:
        return scene_loss(network, [page_scene(stock, 448, 512, rng) for _ in range(5)])
    scenes = [page_scene(stock, 256, 320, rng) for _ in range(12)]
    return scene_loss(network, scenes + [close_up_scene(stock, 256, 320, rng) for _ in range(3)])
