"""Trains the default separator's network."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch

from inkroute.strokes.learned import NETWORK_FILE
from inkroute.training.job import Job
from inkroute.training.networks.exporting import quantise
from inkroute.training.networks.fitting import export, fit
from inkroute.training.networks.muon import Muon
from inkroute.training.separation.batches import InkNet, batch_loss, draw_batch
from inkroute.training.separation.sources import labelled_and_held_out, lifted_signatures, load_sources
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
        loss = partial(batch_loss, network, sources, lifted, labelled)
        fit(job, name, network, loss, job.scaled(steps), rate=6e-3, optimiser=Muon)
        export(network, torch.zeros(1, 1, 96, 352), job.out / NETWORK_FILE, {2: "height", 3: "width"})

    learn(_DRAFT, [], 1500)
    lifted = lifted_signatures(job.models.network(NETWORK_FILE), sources)
    job.report(f"separator: {len(lifted)} of {len(sources.signed)} real signatures stand clear of print")
    learn("separator", lifted, 17_000)
    rng = np.random.default_rng(job.seed)
    batches = (draw_batch(sources, lifted, labelled, rng) for _ in range(job.scaled(_CALIBRATING_BATCHES)))
    quantise(job.out / NETWORK_FILE, (each[None, :1].numpy().copy() for batch in batches for each in batch))
    (job.out / f"{_DRAFT}.checkpoint").unlink()
