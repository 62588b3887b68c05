"""The quick reader's network: plain convolutions, which run well in eight bits."""

import torch
from torch import nn

from inkroute.text.ocr.alphabet import SYMBOLS
from inkroute.text.ocr.quick import HEIGHT, STEP
from inkroute.training.networks.layers import Residual, cells, layer

_WIDTH = 192


class _Along(nn.Module):
    """Looks at the steps to either side, which is all that the network knows of spelling."""

    def __init__(self, reach: int) -> None:
        super().__init__()
        self.branch = layer(_WIDTH, _WIDTH, kernel_size=(1, 3), dilation=(1, reach), padding=(0, reach))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return features + self.branch(features)


class QuickNetwork(nn.Module):
    """Darkness (n, HEIGHT, w) uint8 to logits (n, w / STEP, blank + symbols)."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            layer(STEP**2, 64),
            layer(64, 64),
            layer(64, 96, stride=(2, 1)),
            Residual(96),
            layer(96, _WIDTH, kernel_size=(HEIGHT // STEP // 2, 1), padding=0),
        )
        self.context = nn.Sequential(*map(_Along, (1, 2, 4, 2)))
        self.head = nn.Conv2d(_WIDTH, 1 + len(SYMBOLS), 1)
        with torch.no_grad():
            self.head.bias[0] = 5  # most steps are blank

    def forward(self, darkness: torch.Tensor) -> torch.Tensor:
        features = self.context(self.shapes(cells(darkness[..., None], STEP)))
        return self.head(features).flatten(2).transpose(1, 2)
