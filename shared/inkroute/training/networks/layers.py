"""The blocks that the networks are built from."""

from typing import Any

import torch
from torch import nn
from torch.nn import functional


def layer(
    inputs: int, outputs: int, stride: int | tuple[int, int] = 1, size: int = 3, **shape: Any
) -> nn.Sequential:
    """Convolution with "same" padding, batch norm and ReLU. `shape` overrides arguments of `Conv2d`."""
    usual = {"kernel_size": size, "stride": stride, "padding": size // 2}
    convolution = nn.Conv2d(inputs, outputs, bias=False, **usual | shape)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def cells(pixels: torch.Tensor, side: int) -> torch.Tensor:
    """Bytes (n, h, w, channels) as floats (n, side * side * channels, h / side, w / side).

    onnxruntime convolves these several times faster than it strides over a few channels.
    """
    count, height, width, channels = pixels.shape
    rows = pixels.reshape(count, height // side, side, width // side, side * channels)
    return rows.transpose(2, 3).flatten(3).permute(0, 3, 1, 2).float()


class Residual(nn.Module):
    """With `along_row` it looks only to either side."""

    def __init__(self, width: int, dilation: int = 1, along_row: bool = False) -> None:
        super().__init__()
        in_row = {"kernel_size": (1, 3), "dilation": (1, dilation), "padding": (0, dilation)}
        shape: dict[str, Any] = in_row if along_row else {"dilation": dilation, "padding": dilation}
        self.branch = layer(width, width, **shape)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return features + self.branch(features)


def stage(inputs: int, outputs: int, depth: int) -> nn.Sequential:
    """Half the size, then `depth` residual layers."""
    return nn.Sequential(layer(inputs, outputs, stride=2), *(Residual(outputs) for _ in range(depth)))


def doubled(features: torch.Tensor) -> torch.Tensor:
    return functional.interpolate(features, scale_factor=2.0)
