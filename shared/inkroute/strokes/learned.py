"""The default separator: a U-Net gives the unary term of the stroke CRF, which settles what it doubts."""

from collections import deque

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.models import Models, Network
from inkroute.strokes.ink import dark_ink, darkness, ink_window, working_scale
from inkroute.strokes.runs import RunField
from inkroute.values import Floats, Grey, Layers

NETWORK_FILE = "separator.onnx"
FIELD_FILE = "separator.npz"

_MARGIN = 4
_STRIDE = 16
_SUREST = 8.0
_CROPS_REMEMBERED = 4


def separate(network: Network, field: RunField | None, crop: Grey) -> Layers:
    """A pixel goes to the layer with the better odds, and to both where both are likely.

    Without a `field`, the network's answer stands: training compares the two.
    """
    dark = darkness(crop)
    ink = dark_ink(dark)
    layers = Layers(np.zeros_like(ink), np.zeros_like(ink))
    if not ink.any():
        return layers
    window = ink_window(ink, _MARGIN)
    cover = resized(dark[window], working_scale(ink[window])) * np.float32(1 / 255)
    log_odds = _log_odds(network, cover)
    signature, printed = field.infer(cover, log_odds) if field else log_odds
    lead = np.clip((signature - printed) / 2, -_SUREST, _SUREST)
    crossing, ink = np.minimum(signature, printed), ink[window]
    for layer, side in ((layers.signature, lead), (layers.print, -lead)):
        layer[window] = ink & (cv2.resize(np.maximum(side, crossing), ink.shape[::-1]) >= 0)
    return layers


def _log_odds(network: Network, cover: Floats) -> Floats:
    height, width = cover.shape
    padded = cv2.copyMakeBorder(cover, 0, -height % _STRIDE, 0, -width % _STRIDE, cv2.BORDER_CONSTANT)
    return network(padded[None, None])[0][0, :, :height, :width]


class LearnedSeparator:
    def __init__(self, models: Models) -> None:
        self.network = models.network(NETWORK_FILE)
        self.field = RunField.from_arrays(models.arrays(FIELD_FILE))
        self._recent: deque[tuple[Grey, Layers]] = deque(maxlen=_CROPS_REMEMBERED)

    def separate(self, crop: Grey) -> Layers:
        layers = separate(self.network, self.field, crop)
        self._recent.append((crop.copy(), layers))
        return layers

    def separate_again(self, crop: Grey) -> Layers:
        """As `separate`, but without the work if this is one of the last few crops.

        `separate` itself always does the work, so that timing one page twice gives its true cost.
        """
        known = (layers for seen, layers in tuple(self._recent) if np.array_equal(seen, crop))
        return next(known, None) or self.separate(crop)
