"""The U-Net that tells handwriting from print, and the batches that it learns from."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np
import torch
from torch import nn
from torch.nn import functional

from inkroute.samples.ink import pick
from inkroute.strokes.ink import WORKING_AREA
from inkroute.training.networks.layers import Residual, layer, stage
from inkroute.training.separation.composites import Shape, composite, scanned
from inkroute.training.separation.sources import Sources
from inkroute.values import Grey, Layers, Mask

# A few fixed shapes near the working area, since each new one recompiles the convolutions.
_SHAPES = ((80, 416), (96, 352), (112, 304), (128, 256), (176, 192))
_BATCH = 6
_LABELLED_SHARE = 0.3


class InkNet(nn.Module):
    """Darkness (n, 1, h, w) in 0..1 to the log-odds (n, 2, h, w) that ink is signature, and is print.

    Sides are multiples of 16. Nothing runs at full resolution: the last layer unfolds 2 x 2 pixels.
    """

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            [
                nn.Sequential(layer(1, 16, 2, 5), layer(16, 16)),
                stage(16, 32, 2),
                stage(32, 64, 2),
                # Dilated, so that both ends of a long stroke are in view.
                nn.Sequential(layer(64, 96, 2), *(Residual(96, dilation) for dilation in (1, 2, 3))),
            ]
        )
        self.narrow = nn.ModuleList(nn.Conv2d(wide, narrow, 1) for wide, narrow in pairwise((96, 64, 32, 16)))
        self.up = nn.ModuleList(layer(width, width) for width in (64, 32, 16))
        self.head = nn.Conv2d(16, 8, 3, padding=1)

    def forward(self, maps: torch.Tensor) -> torch.Tensor:
        skipped = []
        for down in self.down:
            skipped.append(maps := down(maps))
        for narrow, up, skip in zip(self.narrow, self.up, skipped[-2::-1], strict=True):
            maps = up(skip + functional.interpolate(narrow(maps), scale_factor=2.0))
        return functional.pixel_shuffle(self.head(maps), 2)


def batch_loss(
    network: InkNet,
    sources: Sources,
    lifted: Sequence[Mask],
    labelled: Sequence[Layers],
    rng: np.random.Generator,
) -> torch.Tensor:
    """Cross-entropy of both outputs, counted on ink alone."""
    batch = draw_batch(sources, lifted, labelled, rng)
    dark, truth, ink = batch[:, :1].contiguous(), batch[:, 1:3], batch[:, 3:]
    share = truth / ink.clamp(min=1e-3)
    loss = functional.binary_cross_entropy_with_logits(network(dark).float(), share, ink, reduction="sum")
    return loss / ink.sum().clamp(min=1)


def draw_batch(
    sources: Sources, lifted: Sequence[Mask], labelled: Sequence[Layers], rng: np.random.Generator
) -> torch.Tensor:
    """(n, 4, h, w) in 0..1: the darkness, and how much of each pixel is signature, print, and either."""
    shape, examples = pick(rng, _SHAPES), []
    for _ in range(_BATCH):
        if rng.random() < _LABELLED_SHARE:
            layers = _recombined(labelled, shape, rng)
        else:
            fineness = rng.uniform(0.75, 1.6)
            layers = composite(sources, lifted, (int(shape[0] * fineness), int(shape[1] * fineness)), rng)
        masks = (layers.signature, layers.print, layers.signature | layers.print)
        planes = (scanned(layers, rng), *(mask.view(np.uint8) * np.uint8(255) for mask in masks))
        examples.append(_fitted(cv2.merge(planes), shape))
    return torch.from_numpy(np.stack(examples)).permute(0, 3, 1, 2) / 255


def _fitted(planes: Grey, shape: Shape) -> Grey:
    shrinking = len(planes) > shape[0]
    return cv2.resize(planes, shape[::-1], interpolation=cv2.INTER_AREA if shrinking else cv2.INTER_LINEAR)


def _recombined(labelled: Sequence[Layers], shape: Shape, rng: np.random.Generator) -> Layers:
    """The signature of one labelled crop over the print of another."""
    signature, printed = pick(rng, labelled).signature, pick(rng, labelled).print
    fineness = np.sqrt(printed.size / WORKING_AREA)
    size = (max(int(shape[0] * fineness), 1), max(int(shape[1] * fineness), 1))
    zoom = np.sqrt(printed.size / signature.size)
    return Layers(_window(signature, zoom, size, rng), _window(printed, 1, size, rng))


def _window(ink: Mask, zoom: float, shape: Shape, rng: np.random.Generator) -> Mask:
    scale = zoom * rng.uniform(0.85, 1.2) * rng.uniform(0.9, 1.1, 2)
    top, left = rng.random(2) * (shape - scale * ink.shape)
    move = np.array([[scale[1], 0, left], [0, scale[0], top]])
    return cv2.warpAffine(ink.view(np.uint8) * np.uint8(255), move, shape[::-1]) > rng.uniform(90, 150)
