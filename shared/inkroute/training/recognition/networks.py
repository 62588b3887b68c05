"""The three recognition networks. Inputs are ink from 0 to 1."""

import torch
from torch import nn
from torch.nn import functional

from inkroute.recognition.pose import Ink
from inkroute.training.layers import layer

VECTOR = 128
CELL = 64


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.body = nn.Sequential(layer(width, width), layer(width, width)[:2])

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return functional.relu(features + self.body(features))


def _trunk(width: int) -> nn.Module:
    """One ink channel to `width` features at an eighth of the size."""
    return nn.Sequential(
        layer(1, 32, 2, 5), layer(32, 64, 2), layer(64, 64), layer(64, width, 2), _Residual(width)
    )


def _vector_head(width: int, window: tuple[int, int], windows: int) -> nn.Module:
    pooled = (layer(width, 128, 2), nn.AvgPool2d(window), nn.Flatten())
    return nn.Sequential(*pooled, nn.Linear(128 * windows, VECTOR, bias=False), nn.BatchNorm1d(VECTOR))


class HandwritingNetwork(nn.Module):
    """(n, 1, 64, 192) to unit vectors (n, 128), unit cells (n, 192, 64) and the cells' weights (n, 192)."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = _trunk(128)
        self.vector = _vector_head(128, (4, 3), 4)
        self.cells = nn.Sequential(nn.Conv2d(128, CELL, 1, bias=False), nn.BatchNorm2d(CELL))
        self.weights = nn.Conv2d(128, 1, 1)

    def forward(self, ink: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        features = self.trunk(ink)
        cells = self.cells(features).float().flatten(2).transpose(1, 2)
        inked = (functional.avg_pool2d(ink, 8) * 8).clamp(max=1)
        weights = (self.weights(features).float().sigmoid() * inked).flatten(1)
        return (
            functional.normalize(self.vector(features).float()),
            functional.normalize(cells, dim=2),
            weights / weights.sum(1, keepdim=True).clamp(min=1e-6),
        )


class ImprintNetwork(nn.Module):
    """(n, 1, 64, 64) to unit vectors (n, 128)."""

    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(_trunk(96), _vector_head(96, (2, 2), 4))

    def forward(self, ink: torch.Tensor) -> torch.Tensor:
        return functional.normalize(self.body(ink).float())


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
