"""The default separator: its network, and the weight of its CRF."""

from collections.abc import Sequence
from functools import partial

import cv2
import numpy as np
import torch

from inkroute.common.imaging import black_on_white
from inkroute.models import Network
from inkroute.strokes.ink import ink_window
from inkroute.strokes.learned import NETWORK_FILE, WEIGHT_FILE, weigh
from inkroute.training.fitting import export, fit
from inkroute.training.job import Job
from inkroute.training.muon import Muon
from inkroute.training.quantising import quantise
from inkroute.training.separation.network import InkNet, batch_loss, draw_batch
from inkroute.training.separation.sources import load_sources, overlaps
from inkroute.values import Grey, Layers, Mask

_DRAFT = "separator-draft"
_CALIBRATING_BATCHES = 12
_WEIGHTS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


def train(job: Job) -> None:
    """A draft learns from composites, then lifts real signatures off their letters for the rest.

    Signatures collected for research are thin, even and few. Those on real mail have no truth for their
    pixels, but the ones that the draft finds standing clear of print can be laid over other print.
    """
    labelled = overlaps(job.data, "train", job.scaled(5000, least=4))
    held_out = labelled[::8]
    labelled = [layers for index, layers in enumerate(labelled) if index % 8] or held_out
    sources = load_sources(job, np.random.default_rng(job.seed))
    torch.manual_seed(job.seed)
    network = InkNet()

    def learn(name: str, lifted: Sequence[Mask], steps: int) -> None:
        loss = partial(batch_loss, network, sources, lifted, labelled)
        fit(job, name, network, loss, job.scaled(steps), rate=6e-3, optimiser=Muon)
        export(network, torch.zeros(1, 1, 96, 352), job.out / NETWORK_FILE, {2: "height", 3: "width"})

    learn(_DRAFT, [], 1500)
    draft = job.models.network(NETWORK_FILE)
    lifted = [hand for crop in sources.signed if (hand := _clear_signature(draft, crop)) is not None]
    job.report(f"separator: {len(lifted)} of {len(sources.signed)} real signatures stand clear of print")
    learn("separator", lifted, 17_000)
    rng = np.random.default_rng(job.seed)
    batches = (draw_batch(sources, lifted, labelled, rng) for _ in range(job.scaled(_CALIBRATING_BATCHES)))
    quantise(job.out / NETWORK_FILE, (each[None, :1].numpy().copy() for batch in batches for each in batch))
    np.savez(job.out / WEIGHT_FILE, weight=_best_weight(job, job.models.network(NETWORK_FILE), held_out))
    (job.out / f"{_DRAFT}.checkpoint").unlink()


def _clear_signature(network: Network, crop: Grey) -> Mask | None:
    """The whole components that are nearly all signature, if they make up most of it."""
    if not (evidence := weigh(network, crop)):
        return None
    layers = evidence.layers(weight=0)
    _, parts = cv2.connectedComponents(evidence.ink.view(np.uint8))
    printed = np.bincount(parts.ravel(), layers.print.ravel()) / np.maximum(np.bincount(parts.ravel()), 1)
    hand = evidence.ink & (printed < 0.06)[parts]
    return hand[ink_window(hand)] if hand.sum() > 0.6 * layers.signature.sum() else None


def _best_weight(job: Job, network: Network, held_out: Sequence[Layers]) -> float:
    """The weight that puts the fewest pixels of unseen crops in the wrong layer."""
    wrong = dict.fromkeys(_WEIGHTS, 0)
    for truth in held_out:
        if evidence := weigh(network, black_on_white(truth.signature | truth.print)):
            for weight in _WEIGHTS:
                wrong[weight] += int(np.sum(evidence.layers(weight).signature != truth.signature))
    job.report(f"separator: wrong pixels by CRF weight {wrong}")
    return min(_WEIGHTS, key=wrong.__getitem__)
