"""The loss that shapes the shortlist vectors and the grids of cells."""

import numpy as np
import torch
from torch.nn import functional

from inkroute.training.recognition.networks import Described
from inkroute.values import Floats

_TEMPERATURE = 0.08
_CELL_TEMPERATURE = 0.04
_RIVALS = 4


def twin_loss(described: Described, travel_cost: Floats) -> torch.Tensor:
    """For a batch whose second half are the twins of the first."""
    with torch.autocast("cpu", enabled=False):
        return _vector_loss(described[0]) + _cell_loss(*described, torch.from_numpy(travel_cost))


def _vector_loss(vectors: torch.Tensor) -> torch.Tensor:
    """NT-Xent (Chen et al., 2020)."""
    likeness = vectors @ vectors.T / _TEMPERATURE
    twins = torch.arange(len(vectors)).roll(len(vectors) // 2)
    return functional.cross_entropy(
        likeness.masked_fill(torch.eye(len(vectors), dtype=torch.bool), -1e4), twins
    )


def _cell_loss(
    vectors: torch.Tensor, cells: torch.Tensor, weights: torch.Tensor, cost: torch.Tensor
) -> torch.Tensor:
    """Each mark's cells must fit its twin better than those that its vector confuses it with."""
    pairs = len(vectors) // 2
    nearness = vectors[:pairs].detach() @ vectors[pairs:].detach().T
    others = pairs + nearness.fill_diagonal_(2).topk(1 + _RIVALS).indices.flatten()
    own = torch.arange(pairs).repeat_interleave(1 + _RIVALS)
    first, second = cells.index_select(0, own), cells.index_select(0, others)
    fits = _best_fits(first, second, cost) * weights[own] + _best_fits(second, first, cost) * weights[others]
    logits = fits.sum(1).view(pairs, -1) / (2 * _CELL_TEMPERATURE)
    # Against every pair's rivals, not only its own, so that scores mean the same for all senders.
    rivals = logits[:, 1:].flatten().expand(pairs, -1)
    return functional.cross_entropy(
        torch.cat([logits[:, :1], rivals], 1), torch.zeros(pairs, dtype=torch.long)
    )


def _best_fits(cells: torch.Tensor, others: torch.Tensor, cost: torch.Tensor) -> torch.Tensor:
    # The search needs no gradient, and numpy's argmax is several times quicker than torch's.
    with torch.no_grad():
        best = torch.from_numpy(
            np.stack([(a @ b.T - cost).numpy().argmax(1) for a, b in zip(cells, others, strict=True)])
        )
    rows = best + cells.shape[1] * torch.arange(len(cells))[:, None]
    found = others.flatten(0, 1).index_select(0, rows.flatten()).view(cells.shape)
    return (cells * found).sum(2) - cost[torch.arange(cells.shape[1]), best]
