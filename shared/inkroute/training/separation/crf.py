"""Trains the stroke CRF's messages on what the separator's network leaves in doubt."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise, repeat

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from inkroute.evaluation.separation import measure_separation
from inkroute.models import Network
from inkroute.strokes.learned import FIELD_FILE, NETWORK_FILE, separate
from inkroute.strokes.runs import EVIDENCE, RunField, Runs
from inkroute.training.job import Job
from inkroute.training.networks import fit
from inkroute.training.separation.batches import draw_batch
from inkroute.training.separation.sources import labelled_and_held_out, lifted_signatures, load_sources
from inkroute.values import Floats

_WIDTHS = (EVIDENCE, 96, 64, 2)
_EXAMPLES, _FEWEST_OF_A_SCENE = 3_000_000, 50
_ONE_PIXEL_IN = 6
"""Neighbouring pixels teach much the same, so few are kept."""
_STEPS, _BATCH, _RATE = 10_000, 2048, 4e-3


def train(job: Job) -> None:
    network, rng = job.models.network(NETWORK_FILE), np.random.default_rng(job.seed + 1)
    (labelled, held_out), sources = labelled_and_held_out(job), load_sources(job, rng)
    lifted = lifted_signatures(network, sources)
    scenes = (planes for _ in repeat(None) for planes in draw_batch(sources, lifted, labelled, rng).numpy())
    torch.manual_seed(job.seed)
    field = _fitted(job, *_examples(network, scenes, job.scaled(_EXAMPLES, _BATCH)))
    np.savez(job.out / FIELD_FILE, allow_pickle=False, **field.to_arrays())
    for name, each in (("without", None), ("with", field)):
        figures = measure_separation(partial(separate, network, each), held_out)
        listed = ", ".join(f"{layer} {both[0]:.3f} / {both[1]:.3f}" for layer, both in figures.items())
        job.report(f"separator_crf: precision / recall on held-out crops {name} it: {listed}")


def _examples(network: Network, scenes: Iterator[Floats], count: int) -> tuple[torch.Tensor, torch.Tensor]:
    """For `count` doubtful pixels: the evidence; and both log-odds, the ink of both layers, and all ink."""
    evidence, known = torch.zeros(count, EVIDENCE, dtype=torch.bfloat16), torch.zeros(count, 5)
    done = 0
    # A network that is barely trained may doubt nothing, so the scenes are counted too.
    for planes in islice(scenes, count // _FEWEST_OF_A_SCENE):
        cover = planes[0].copy()
        log_odds = network(cover[None, None])[0][0]
        runs = Runs(cover, log_odds)
        pixels = runs.doubtful[::_ONE_PIXEL_IN][: count - done]
        rows = slice(done, done := done + len(pixels))
        evidence[rows] = torch.from_numpy(runs.evidence(pixels).T)
        known[rows] = torch.from_numpy(np.vstack([log_odds, planes[1:]]).reshape(5, -1)[:, pixels].T)
        if done == count:
            break
    return evidence[: max(done, 1)], known[: max(done, 1)]


def _fitted(job: Job, evidence: torch.Tensor, known: torch.Tensor) -> RunField:
    layers = [nn.Linear(*widths) for widths in pairwise(_WIDTHS)]
    perceptron = nn.Sequential(*(step for layer in layers for step in (layer, nn.ReLU())))[:-1]

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        drawn = torch.from_numpy(rng.integers(len(known), size=_BATCH))
        log_odds, truth, ink = known[drawn].split(2, 1)
        messages = perceptron(evidence[drawn].float()).float()
        return functional.binary_cross_entropy_with_logits(log_odds + messages, truth / ink.clamp(1e-3), ink)

    fit(job, "separator_crf", perceptron, batch_loss, job.scaled(_STEPS), _RATE, 0.01)
    return RunField([torch.column_stack([layer.weight, layer.bias]).detach().numpy() for layer in layers])
