"""The inspector's network: it scores one boxed candidate as each kind, and says where its edges are."""

import torch
from torch import nn

from inkroute.detection.learned.patches import PATCH
from inkroute.names import KINDS
from inkroute.training.networks.layers import doubled, layer, stage

_ROWS, _COLUMNS = PATCH[0] // 8, PATCH[1] // 8


class PatchNetwork(nn.Module):
    """Patches (n, 128, 224, 4) to score logits (n, 3) and edges (n, 3, 4), as shares of the patch.

    Each edge is the mean of a distribution over rows or columns, as in side-aware boundary
    localisation (Wang et al. 2020), which is learnt sooner than an offset is.
    """

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(layer(4, 32, 4, 4, padding=0), stage(32, 64, 1))
        self.middle = stage(64, 96, 2)
        self.coarse = stage(96, 128, 2)
        self.facts = nn.Sequential(nn.Linear(4, 64), nn.ReLU(), nn.Linear(64, 128))
        self.gist = layer(128, 32, size=1)
        self.whole = nn.Sequential(nn.Linear(32 * _ROWS * _COLUMNS // 16 + 128, 128), nn.BatchNorm1d(128))
        self.scores = nn.Sequential(nn.ReLU(), nn.Dropout(0.1), nn.Linear(128, len(KINDS)))
        self.from_coarse = layer(128, 96, size=1)
        self.merge_middle = layer(96, 64)
        self.merge_fine = layer(64, 32)
        self.edges = nn.Conv2d(32, 8 * len(KINDS), 3, padding=1)
        nn.init.normal_(self.edges.weight, std=0.005)

    def forward(self, patches: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        fine = self.fine(patches.permute(0, 3, 1, 2).float())
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        whole = self.whole(torch.cat([self.gist(coarse).flatten(1), coarse.mean((2, 3))], 1))
        scores = self.scores(whole + self.facts(patches[:, 0, :4, 3].float() / 64 - 2))
        middle = self.merge_middle(middle + doubled(self.from_coarse(coarse)))
        planes = self.edges(self.merge_fine(fine + doubled(middle))).float()
        return scores.float(), _edges(*planes.flatten(2).chunk(2, 1))


def _edges(logits: torch.Tensor, offsets: torch.Tensor) -> torch.Tensor:
    """From (n, 12, cells) twice: where each edge lies among the cells, and where within a cell."""
    rows, columns = torch.meshgrid(torch.arange(_ROWS), torch.arange(_COLUMNS), indexing="ij")
    cells = torch.stack([columns, rows] * 2 * len(KINDS)).flatten(1)
    sides = torch.tensor([_COLUMNS, _ROWS] * 2 * len(KINDS))
    return ((logits.softmax(2) * (cells + 0.5 + offsets)).sum(2) / sides).view(-1, len(KINDS), 4)
