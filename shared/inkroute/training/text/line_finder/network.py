"""The quick line finder's network: a U-Net that does no work above a quarter of the picture's size."""

import torch
from torch import nn
from torch.nn import functional

from inkroute.training.networks.layers import Residual, cells, layer, stage

_CELL = 4


class LineNetwork(nn.Module):
    """Darkness (n, h, w) uint8 to the odds (n, h, w) of a line's core. Sides are multiples of 16."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = layer(_CELL**2, 32)
        self.middle = stage(32, 64, 1)
        self.coarse = nn.Sequential(stage(64, 64, 1), Residual(64, dilation=2), Residual(64, dilation=3))
        self.merge_middle = layer(64, 32)
        self.merge_fine = layer(32, 32)
        self.head = nn.Conv2d(32, _CELL**2, 1)

    def logits(self, darkness: torch.Tensor) -> torch.Tensor:
        fine = self.fine(cells(darkness[..., None], _CELL))
        middle = self.middle(fine)
        middle = self.merge_middle(middle + functional.interpolate(self.coarse(middle), scale_factor=2.0))
        fine = self.merge_fine(fine + functional.interpolate(middle, scale_factor=2.0))
        return functional.pixel_shuffle(self.head(fine).float(), _CELL).squeeze(1)

    def forward(self, darkness: torch.Tensor) -> torch.Tensor:
        return self.logits(darkness).sigmoid()
