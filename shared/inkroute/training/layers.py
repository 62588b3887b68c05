"""The blocks that the networks are built from."""

from typing import Any

import torch
from torch import nn


def layer(
    inputs: int, outputs: int, stride: int | tuple[int, int] = 1, size: int = 3, **shape: Any
) -> nn.Sequential:
    """Convolution with "same" padding, batch norm and ReLU. `shape` overrides arguments of `Conv2d`."""
    usual = {"kernel_size": size, "stride": stride, "padding": size // 2}
    convolution = nn.Conv2d(inputs, outputs, bias=False, **usual | shape)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class Residual(nn.Module):
    def __init__(self, width: int, dilation: int = 1) -> None:
        super().__init__()
        self.branch = layer(width, width, dilation=dilation, padding=dilation)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return features + self.branch(features)


def stage(inputs: int, outputs: int, depth: int) -> nn.Sequential:
    """Half the size, then `depth` residual layers."""
    return nn.Sequential(layer(inputs, outputs, stride=2), *(Residual(outputs) for _ in range(depth)))
