"""What the network should say of a batch of scenes, and how far it is from that."""

from collections.abc import Sequence

import numpy as np
import torch
from torch.nn import functional

from inkroute.detection.learned.view import STRIDE, emphasised
from inkroute.names import KINDS
from inkroute.training.scenes.scene import Scene

_GOOD_OVERLAP = 0.85
_USUAL_CELLS = 24


def targets(scene: Scene) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centrality and weight (kinds, rows, columns), and edge distances (kinds, rows, columns, 4).

    Centrality is 1 in the middle half of a mark and falls to 0 at its edge. The weight is 0 where
    the truth is unknown, and evens out the large marks and the small.
    """
    weight = scene.known.astype(np.float32)
    centrality, distances = np.zeros_like(weight), np.zeros((*weight.shape, 4), np.float32)
    y, x = (np.indices(weight.shape[1:], np.float32) + 0.5) * STRIDE
    for kind, box in scene.marks:
        across = abs(2 * x - box.x0 - box.x1) / max(box.width, 2 * STRIDE)
        down = abs(2 * y - box.y0 - box.y1) / max(box.height, 2 * STRIDE)
        own = np.clip(2 - 2 * np.maximum(across, down), 0, 1)
        plane = KINDS.index(kind)
        won = own > centrality[plane]
        centrality[plane, won] = own[won]
        weight[plane, won] = (_USUAL_CELLS / max(own.sum(), 1)) ** 0.75
        distances[plane, won] = np.column_stack(
            [x[won] - box.x0, y[won] - box.y0, box.x1 - x[won], box.y1 - y[won]]
        )
    return centrality, weight, distances


def scene_loss(network: torch.nn.Module, scenes: Sequence[Scene]) -> torch.Tensor:
    """Quality focal loss (Li et al. 2020) for the scores, GIoU for the boxes, cross-entropy for the turn."""
    pixels = torch.from_numpy(np.stack([emphasised(scene.pixels) for scene in scenes]))
    window = torch.from_numpy(np.stack([scene.window for scene in scenes])).float()
    logits, distances, turns = network(pixels, window)
    centrality, weight, wanted = (
        torch.from_numpy(np.stack(each)) for each in zip(*map(targets, scenes), strict=True)
    )
    inside = centrality > 0
    share = (centrality * weight)[inside]
    total = share.sum().clamp(min=_USUAL_CELLS)
    overlap, generalised = _overlaps(distances.permute(0, 1, 3, 4, 2)[inside], wanted[inside])
    quality = centrality.clone()
    quality[inside] *= (overlap.detach() / _GOOD_OVERLAP).clamp(0.1, 1)
    entropy = functional.binary_cross_entropy_with_logits(logits, quality, reduction="none")
    scores = (weight * entropy * (logits.sigmoid() - quality).square()).sum() / total
    boxes = (share * (1 - generalised)).sum() / total
    return 2 * scores + 1.5 * boxes + 0.3 * _turn_loss(turns, scenes)


def _overlaps(said: torch.Tensor, true: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """IoU and generalised IoU of boxes given as (n, 4) distances from shared points."""

    def area(distances: torch.Tensor) -> torch.Tensor:
        return (distances[:, :2] + distances[:, 2:]).clamp(min=0).prod(1)

    common, hull = area(torch.minimum(said, true)), area(torch.maximum(said, true)) + 1e-3
    union = area(said) + area(true) - common + 1e-3
    return common / union, common / union - (hull - union) / hull


def _turn_loss(logits: torch.Tensor, scenes: Sequence[Scene]) -> torch.Tensor:
    inked = torch.from_numpy(np.stack([scene.inked & (scene.turns is not None) for scene in scenes])).float()
    weight = functional.adaptive_avg_pool2d(inked, logits.shape[2:])
    true = torch.tensor([scene.turns or 0 for scene in scenes])[:, None, None].expand(weight.shape)
    entropy = functional.cross_entropy(logits, true, reduction="none")
    return (entropy * weight).sum() / weight.sum().clamp(min=1)
