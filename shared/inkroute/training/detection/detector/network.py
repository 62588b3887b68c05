"""The detector's network: a small residual encoder with dense heads."""

import torch
from torch import nn

from inkroute.detection.learned.view import STRIDE
from inkroute.names import KINDS
from inkroute.training.networks.layers import doubled, layer, stage

_CELL = 4


class MarkNetwork(nn.Module):
    """Every cell of `STRIDE` pixels scores each kind and measures its distance to that mark's edges.

    The heads follow FCOS (Tian et al. 2019), on one level and with one box for each kind, since a
    signature and a seal often share a centre. A third head says which way up the sheet is.
    """

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(
            layer(3 * _CELL, 32, (_CELL, 1), kernel_size=(_CELL, 1), padding=0), stage(32, 64, 1)
        )
        self.middle = stage(64, 128, 2)
        self.coarse = stage(128, 128, 2)
        self.widest = stage(128, 128, 1)
        self.place = nn.Conv2d(2, 128, 1)
        self.merge_coarse = layer(128, 128)
        self.merge_middle = layer(128, 64)
        self.narrow = nn.Conv2d(64, 64, 1, bias=False)
        self.merge_fine = layer(64, 64, size=1)
        self.marks = nn.Conv2d(64, 16, 3, padding=1)  # one more than is used: 16 channels run fastest
        self.turns = nn.Conv2d(128, 4, 1)
        nn.init.normal_(self.marks.weight, std=0.005)
        with torch.no_grad():
            self.marks.bias.zero_()[: len(KINDS)] = -4

    def forward(self, darkness: torch.Tensor, window: torch.Tensor | None = None) -> tuple[torch.Tensor, ...]:
        """Score logits (n, 3, h, w), pixels to each edge (n, 3, 4, h, w), turn logits (n, 4, h/4, w/4).

        `darkness` is (n, height, width, 3) uint8, with sides that are multiples of 32. `window` is
        (n, 4): the part of the page that they show, as x0, y0, x1, y1 from 0 to 1; by default all.
        """
        count, height, width, _ = darkness.shape
        # A cell's row of pixels becomes channels: onnxruntime is slow to stride over only three.
        fine = self.fine(
            darkness.reshape(count, height, width // _CELL, 3 * _CELL).permute(0, 3, 1, 2).float()
        )
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        widest = doubled(self.widest(coarse))[:, :, : coarse.shape[2], : coarse.shape[3]]
        coarse = coarse + widest + self.place(_places(coarse, window))
        coarse = self.merge_coarse(coarse)
        middle = self.merge_middle(middle + doubled(coarse))
        marks = self.marks(self.merge_fine(self.narrow(fine) + doubled(middle))).float()
        scores, reach = marks[:, : len(KINDS)], marks[:, len(KINDS) : 5 * len(KINDS)]
        # Softplus, spelt out because onnxruntime's own is slow.
        distances = 4 * STRIDE * ((reach + 0.5).clamp(max=40).exp() + 1).log()
        return scores, torch.stack(distances.split(4, 1), 1), self.turns(coarse).float()


def _places(features: torch.Tensor, window: torch.Tensor | None) -> torch.Tensor:
    """Each cell's x and y on the page, from -2 to 2: a logo is rarely in the middle of a letter."""
    ones = torch.ones_like(features[:, :1], dtype=torch.float32)
    shares = torch.cat([(ones.cumsum(axis) - 0.5) / ones.sum(axis, keepdim=True) for axis in (3, 2)], 1)
    if window is not None:
        start, end = window[:, :2, None, None], window[:, 2:, None, None]
        shares = start + shares * (end - start)
    return 4 * shares - 2
