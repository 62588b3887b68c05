"""The three recognition networks. Inputs are ink from 0 to 1."""

import torch
from torch import nn
from torch.nn import functional

from inkroute.recognition.pose import Ink
from inkroute.training.networks.layers import layer

VECTOR = 128
CELL = 64
IMPRINT_CELL = 32
IMPRINT_SIDE = 96

Described = tuple[torch.Tensor, torch.Tensor, torch.Tensor]
"""Unit vectors (n, 128), unit cells (n, cells, features), and the cells' weights (n, cells)."""


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.body = nn.Sequential(layer(width, width), layer(width, width)[:2])

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return functional.relu(features + self.body(features))


def _trunk(width: int, stride: int) -> nn.Module:
    """One ink channel to `width` features, in cells of four times the first `stride`."""
    first = layer(1, 32, stride, 2 * stride + 1)
    return nn.Sequential(first, layer(32, 64, 2), layer(64, 64), layer(64, width, 2), _Residual(width))


def _vector_head(width: int, window: tuple[int, int], windows: int) -> nn.Module:
    pooled = (layer(width, 128, 2), nn.AvgPool2d(window), nn.Flatten())
    return nn.Sequential(*pooled, nn.Linear(128 * windows, VECTOR, bias=False), nn.BatchNorm1d(VECTOR))


def _cell_head(width: int, features: int) -> nn.Module:
    return nn.Sequential(nn.Conv2d(width, features, 1, bias=False), nn.BatchNorm2d(features))


def _described(vectors: torch.Tensor, cells: torch.Tensor, weights: torch.Tensor) -> Described:
    weights = weights.flatten(1)
    return (
        functional.normalize(vectors.float()),
        functional.normalize(cells.float().flatten(2).transpose(1, 2), dim=2),
        weights / weights.sum(1, keepdim=True).clamp(min=1e-6),
    )


class HandwritingNetwork(nn.Module):
    """(n, 1, 64, 192) to vectors and grids of 8 x 24 cells."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = _trunk(128, 2)
        self.vector = _vector_head(128, (4, 3), 4)
        self.cells = _cell_head(128, CELL)
        self.weights = nn.Conv2d(128, 1, 1)

    def forward(self, ink: torch.Tensor) -> Described:
        features = self.trunk(ink)
        inked = (functional.avg_pool2d(ink, 8) * 8).clamp(max=1)
        weights = self.weights(features).float().sigmoid() * inked
        return _described(self.vector(features), self.cells(features), weights)


class ImprintNetwork(nn.Module):
    """(n, 1, 96, 96) to vectors and grids of 8 x 8 cells. A blank cell counts too: it is part of a design."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = nn.Sequential(_trunk(96, 3), _Residual(96))
        self.vector = _vector_head(96, (2, 2), 4)
        self.cells = _cell_head(96, IMPRINT_CELL)
        self.weights = nn.Conv2d(96, 1, 1)

    def forward(self, ink: torch.Tensor) -> Described:
        features = self.trunk(ink)
        return _described(
            self.vector(features), self.cells(features), self.weights(features).float().sigmoid()
        )


class PairNetwork(nn.Module):
    """Two aligned imprints (n, 2, 168, 168) to the log odds (n,) that one design made both."""

    def __init__(self) -> None:
        super().__init__()
        early = (layer(4, 16, 2, 5), layer(16, 32, 2), layer(32, 32))
        self.trunk = nn.Sequential(*early, layer(32, 64, 2), layer(64, 64), layer(64, 96, 2))
        self.head = nn.Sequential(nn.Linear(192, 64), nn.ReLU(), nn.Linear(64, 1))

    def forward(self, pair: torch.Tensor) -> torch.Tensor:
        first, second = pair[:, :1], pair[:, 1:]
        stacked = torch.cat([pair, first * second, (first - second).abs()], 1)
        features = self.trunk(stacked.contiguous(memory_format=torch.channels_last))
        # The mean weighs agreement over the whole mark; the maximum lets one wrong word count.
        return self.head(torch.cat([features.mean((2, 3)), features.amax((2, 3))], 1)).float()[:, 0]


def as_input(pictures: Ink) -> torch.Tensor:
    """uint8 pictures, (n, height, width) or (n, channels, height, width), as a network takes them."""
    batch = torch.as_tensor(pictures).float() / 255
    return (batch[:, None] if batch.ndim == 3 else batch).contiguous(memory_format=torch.channels_last)
