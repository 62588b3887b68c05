"""The two networks for logos and seals: a vector for the shortlist, and a judge of aligned pairs."""

from collections import defaultdict

import numpy as np
import torch
from torch.nn import functional

from inkroute.recognition.imprints.pictures import PAIR_SHAPES, VIEW_SHAPE, views
from inkroute.training.fitting import export, fit
from inkroute.training.job import Job
from inkroute.training.recognition.designs import Design, Pair, Press, aligned_pairs, gather_designs
from inkroute.training.recognition.losses import contrastive
from inkroute.training.recognition.networks import ImprintNetwork, PairNetwork, as_input

_VECTOR_STEPS = 900
_DESIGNS = 64
_JUDGE_STEPS = 2000
_PAIRS = 16
_REAL_WEIGHT = 3


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    designs, press = gather_designs(job, rng), Press(job, rng)
    job.report(f"imprints: {len(designs)} designs")
    vectors = _fit_vectors(job, designs, press)
    _fit_judge(job, aligned_pairs(designs, vectors, rng), press)
    for name in ("imprints", "judge"):
        (job.out / f"{name}.checkpoint").unlink()


def _fit_vectors(job: Job, designs: list[Design], press: Press) -> np.ndarray:
    """Returns each design's vector, by which the judge is shown the likeliest confusions."""
    torch.manual_seed(job.seed)
    network = ImprintNetwork()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        chosen = [designs[index] for index in rng.permutation(len(designs))[:_DESIGNS]]
        twins = np.stack([press.twin_views(design, rng) for design in chosen], 1)
        return contrastive(network(as_input(np.concatenate(twins))))

    fit(job, "imprints", network, batch_loss, job.scaled(_VECTOR_STEPS), rate=3e-3, decay=0.05)
    export(network, torch.zeros(2, 1, *VIEW_SHAPE), job.out / "imprints.onnx", {0: "views"})
    with torch.no_grad():
        return torch.cat(
            [network(as_input(views(d.copies[0].picture, np.zeros(1)))) for d in designs]
        ).numpy()


def _fit_judge(job: Job, pairs: list[Pair], press: Press) -> None:
    """Batches are half matches, so that the output is a log likelihood ratio."""
    torch.manual_seed(job.seed)
    network = PairNetwork()
    shelves = defaultdict(list)
    for pair in pairs:
        shelves[pair.pictures.shape[1:], pair.same] += [pair] * (_REAL_WEIGHT if pair.real else 1)
    shapes = [shape for shape in PAIR_SHAPES if shelves[shape, True] and shelves[shape, False]]
    shares = np.sqrt([len(shelves[shape, True]) for shape in shapes])
    truth = torch.tensor([1.0, 0.0]).repeat_interleave(_PAIRS)

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        shape = shapes[rng.choice(len(shapes), p=shares / shares.sum())]
        chosen = [pair for same in (True, False) for pair in _some(shelves[shape, same], rng)]
        odds = network(as_input(np.stack([press.pair(pair, rng) for pair in chosen])))
        return functional.binary_cross_entropy_with_logits(odds, truth)

    fit(job, "judge", network, batch_loss, job.scaled(_JUDGE_STEPS), rate=3e-3, decay=0.05)
    export(network, torch.zeros(1, 2, *PAIR_SHAPES[0]), job.out / "judge.onnx", {2: "height", 3: "width"})


def _some(pairs: list[Pair], rng: np.random.Generator) -> list[Pair]:
    return [pairs[index] for index in rng.integers(len(pairs), size=_PAIRS)]
