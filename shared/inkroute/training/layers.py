"""The block that every network is built from."""

from typing import Any

from torch import nn


def layer(
    inputs: int, outputs: int, stride: int | tuple[int, int] = 1, size: int = 3, **shape: Any
) -> nn.Sequential:
    """Convolution, batch norm and ReLU, padded so that only the stride shrinks it; `shape` overrides."""
    usual = {"kernel_size": size, "stride": stride, "padding": size // 2}
    convolution = nn.Conv2d(inputs, outputs, bias=False, **usual | shape)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))
