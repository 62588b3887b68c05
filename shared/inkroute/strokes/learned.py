"""The default separator: a U-Net gives the unary term of the stroke CRF, and finds the crossings."""

from collections import deque
from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.models import Models, Network
from inkroute.strokes.crf import StrokeField, stroke_field
from inkroute.strokes.ink import dark_ink, darkness, ink_window, working_scale
from inkroute.strokes.skeleton import Labels, cut_strokes, thin
from inkroute.values import Floats, Grey, Layers, Mask

NETWORK_FILE = "separator.onnx"
WEIGHT_FILE = "separator.npz"

_MARGIN = 4
_STRIDE = 16
_LEAST_COVER = 40
_REACH = 2
_SUREST = 8.0
_CROPS_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the network makes of the `window` of a crop's `ink`. The maps are at the working size.

    `lead` is the log-odds of signature against print; `crossing` is positive where ink is both.
    """

    ink: Mask
    window: tuple[slice, slice]
    lead: Floats
    crossing: Floats
    strokes: Labels
    field: StrokeField

    def layers(self, weight: float) -> Layers:
        """Label the strokes by graph cut, and carry the labels back to the crop's own pixels."""
        overruled = self.field.solve(weight) != (self.field.log_odds > 0)
        lead = np.where(overruled.take(self.strokes), -self.lead, self.lead)
        ink = self.ink[self.window]
        layers = Layers(np.zeros_like(self.ink), np.zeros_like(self.ink))
        for layer, side in ((layers.signature, lead), (layers.print, -lead)):
            layer[self.window] = ink & (cv2.resize(np.maximum(side, self.crossing), ink.shape[::-1]) >= 0)
        return layers


def weigh(network: Network, crop: Grey) -> Evidence | None:
    """Run the network and build the field; None for a blank crop.

    Strokes are cut at junctions as in the paper, and also wherever the network changes its mind, since
    a pen often runs into a letter without a junction. Crossings belong to no stroke, so they do not
    pull the print and the signature towards one label.
    """
    dark = darkness(crop)
    ink = dark_ink(dark)
    if not ink.any():
        return None
    window = ink_window(ink, _MARGIN)
    scale = working_scale(ink[window])
    signature, printed = _log_odds(network, resized(dark[window], scale))
    lead = np.clip((signature - printed) / 2, -_SUREST, _SUREST)
    crossing = np.minimum(signature, printed)
    cover = resized(ink[window].view(np.uint8) * np.uint8(255), scale) > _LEAST_COVER
    strokes = (2 * cut_strokes(cover, thin(cover)) - (lead > 0)) * (cover & (crossing < 0))
    numbers = strokes[strokes > 0]
    areas = np.bincount(numbers, minlength=1)
    # Neighbouring pixels are not independent witnesses, so evidence grows as the root of the area.
    log_odds = np.bincount(numbers, lead[strokes > 0], minlength=1) / np.sqrt(np.maximum(areas, 1))
    return Evidence(ink, window, lead, crossing, strokes, stroke_field(strokes, log_odds, _REACH))


def _log_odds(network: Network, dark: Grey) -> Floats:
    height, width = dark.shape
    padded = cv2.copyMakeBorder(dark, 0, -height % _STRIDE, 0, -width % _STRIDE, cv2.BORDER_CONSTANT)
    return network(padded[None, None] * np.float32(1 / 255))[0][0, :, :height, :width]


class LearnedSeparator:
    def __init__(self, models: Models) -> None:
        self.network = models.network(NETWORK_FILE)
        self.weight = float(models.arrays(WEIGHT_FILE)["weight"])
        self._recent: deque[tuple[Grey, Layers]] = deque(maxlen=_CROPS_REMEMBERED)

    def separate(self, crop: Grey) -> Layers:
        if evidence := weigh(self.network, crop):
            layers = evidence.layers(self.weight)
            self._recent.append((crop.copy(), layers))
            return layers
        return Layers(np.zeros(crop.shape, bool), np.zeros(crop.shape, bool))

    def separate_again(self, crop: Grey) -> Layers:
        """As `separate`, but without the work if this is one of the last few crops.

        `separate` itself always does the work, so that timing one page twice gives its true cost.
        """
        known = (layers for seen, layers in tuple(self._recent) if np.array_equal(seen, crop))
        return next(known, None) or self.separate(crop)
