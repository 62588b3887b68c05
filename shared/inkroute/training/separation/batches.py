"""The batches that the separator learns from: composites, and labelled overlaps combined anew."""

from collections.abc import Sequence

import cv2
import numpy as np
import torch

from inkroute.samples.ink import pick
from inkroute.strokes.ink import WORKING_AREA
from inkroute.training.separation.composites import Shape, composite, scanned, solid
from inkroute.training.separation.sources import Sources
from inkroute.values import Grey, Layers, Mask

# A few fixed shapes near the working area, since each new one recompiles the convolutions.
_SHAPES = ((80, 416), (96, 352), (112, 304), (128, 256), (176, 192))
_BATCH = 6
_LABELLED_SHARE = 0.3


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
        planes = (scanned(layers, rng), *map(solid, masks))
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
    return cv2.warpAffine(solid(ink), move, shape[::-1]) > rng.uniform(90, 150)
