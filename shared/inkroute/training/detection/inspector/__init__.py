"""Trains the inspector, which takes a second, closer look at each of the detector's candidates."""

from collections import deque
from itertools import islice

import numpy as np
import torch
from torch.nn import functional

from inkroute.detection.learned.patches import PATCH
from inkroute.training.detection.inspector.examples import Example, examples, with_candidates
from inkroute.training.detection.inspector.network import PatchNetwork
from inkroute.training.job import Job
from inkroute.training.networks import export, fit, load_weights, quantise
from inkroute.training.scenes.stock import gather

_STEPS, _BATCH, _RECENT = 12_000, 48, 4000
_RATE = 4e-3
_FINE_TUNING_STEPS, _FINE_TUNING_RATE = 1600, 6e-4
_CALIBRATING_PATCHES = 120
_POOR_OVERLAP, _GOOD_OVERLAP = 0.35, 0.7


def train(job: Job, hold_out: bool = True) -> None:
    detector = job.models.network("detector.onnx")
    stock = with_candidates(gather(job, close_up=True, held_out=False if hold_out else None), detector)
    torch.manual_seed(job.seed)
    network = PatchNetwork()
    recent: deque[Example] = deque(maxlen=_RECENT)

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        # Drawing costs as much as learning, so each example is used twice; this also mixes the scenes.
        recent.extend(islice(examples(stock, detector, rng), _BATCH // 2))
        return _loss(network, [recent[index] for index in rng.integers(len(recent), size=_BATCH)])

    steps, rate = (_FINE_TUNING_STEPS, _FINE_TUNING_RATE) if job.fine_tune else (_STEPS, _RATE)
    if job.fine_tune:
        first = examples(stock, detector, np.random.default_rng(job.seed + 1))
        recent.extend(islice(first, job.scaled(_CALIBRATING_PATCHES * 3)))
        load_weights(network, job.models.path("inspector.onnx"), lambda: _loss(network, list(recent)))
        network.fine.requires_grad_(False)
    name = "inspector" if hold_out else "inspector-refit"
    fit(job, name, network, batch_loss, job.scaled(steps), rate, decay=0.1)
    export(network, torch.zeros(2, *PATCH, 4, dtype=torch.uint8), job.out / "inspector.onnx", {0: "patches"})
    usual = islice(
        examples(stock, detector, np.random.default_rng(job.seed)), job.scaled(_CALIBRATING_PATCHES)
    )
    quantise(job.out / "inspector.onnx", (example.patch[None] for example in usual))


def _loss(network: PatchNetwork, batch: list[Example]) -> torch.Tensor:
    """A score should say that the box, once moved, lies well on a mark of that kind."""
    patches, on, wanted, known = (
        torch.from_numpy(np.stack([getattr(example, name) for example in batch]))
        for name in ("patch", "on", "edges", "known")
    )
    logits, edges = network(patches)
    overlap = _overlap(edges, wanted)
    quality = on * ((overlap.detach() - _POOR_OVERLAP) / (_GOOD_OVERLAP - _POOR_OVERLAP)).clamp(0, 1)
    scores = functional.binary_cross_entropy_with_logits(logits, quality, known.float(), reduction="sum")
    boxes = (1 - overlap + (edges - wanted.clamp(0, 1)).abs().sum(2)) * on
    return (scores + 1.5 * boxes.sum()) / len(batch)


def _overlap(first: torch.Tensor, second: torch.Tensor) -> torch.Tensor:
    def area(start: torch.Tensor, end: torch.Tensor) -> torch.Tensor:
        return (end - start).clamp(min=0).prod(-1)

    (start, end), (other_start, other_end) = first.chunk(2, -1), second.chunk(2, -1)
    common = area(torch.maximum(start, other_start), torch.minimum(end, other_end))
    return common / (area(start, end) + area(other_start, other_end) - common + 1e-6)
