"""The loss that shapes the shortlist vectors."""

import torch
from torch.nn import functional

_TEMPERATURE = 0.08


def contrastive(vectors: torch.Tensor) -> torch.Tensor:
    """NT-Xent (Chen et al., 2020) over unit vectors whose second half are the twins of the first."""
    likeness = (vectors @ vectors.T).float() / _TEMPERATURE
    twins = torch.arange(len(vectors)).roll(len(vectors) // 2)
    return functional.cross_entropy(
        likeness.masked_fill(torch.eye(len(vectors), dtype=torch.bool), -1e4), twins
    )
