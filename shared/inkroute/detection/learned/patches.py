"""What the inspector sees of one candidate: its box and surroundings, stretched to a standard patch."""

import cv2
import numpy as np

from inkroute.detection.learned.view import CLOSE_UP, SIDE, emphasised
from inkroute.values import Box, Floats, Pixels

PATCH = (128, 224)

_MARGIN_SHARE = 0.22
_MARGIN = 17  # in the pixels of a view: a line or two of print


def surroundings(box: Box, zoom: float) -> Box:
    """The region of a patch, which may reach beyond the page. `zoom` takes page pixels to a view's."""
    across, down = (round(_MARGIN_SHARE * side + _MARGIN / zoom) + 1 for side in (box.width, box.height))
    return box.grown(across, down)


def padded_cut(pixels: Pixels, region: Box) -> Pixels:
    """`region` of a picture, with white paper where it reaches beyond."""
    inside = region.clipped(Box.of(pixels))
    left, top, right, bottom = np.abs(np.subtract(region, inside)).tolist()
    return cv2.copyMakeBorder(
        inside.cut(pixels), top, bottom, left, right, cv2.BORDER_CONSTANT, value=(255, 255, 255)
    )


def within(box: Box, region: Box) -> Floats:
    """The edges of `box` as shares of `region`."""
    return (np.subtract(box, region[:2] * 2) / ((region.width, region.height) * 2)).astype(np.float32)


def as_patch(close_up: Pixels, edges: Floats, place: tuple[float, float]) -> Pixels:
    """(128, 224, 4): darkness in RGB, and a plane that holds the rest of what is known.

    `close_up` shows the surroundings upright, at `CLOSE_UP` times a view's scale. In the last plane the
    box, given by `edges`, is filled in. Its first four pixels hold the box's `place` on the page, as x
    and y from 0 to 1, and the size of the surroundings.
    """
    # Linear sampling skips pixels when it shrinks by more than half, and thin strokes with them.
    coarse = max(np.divide(close_up.shape[:2], PATCH)) > 1.7
    picture = cv2.resize(close_up, PATCH[::-1], interpolation=cv2.INTER_AREA if coarse else cv2.INTER_LINEAR)
    patch = cv2.cvtColor(
        emphasised(picture), cv2.COLOR_GRAY2RGBA if picture.ndim == 2 else cv2.COLOR_RGB2RGBA
    )
    x0, y0, x1, y1 = np.round(edges * (PATCH[::-1] * 2)).astype(int)
    patch[..., 3] = 0
    patch[y0:y1, x0:x1, 3] = 255
    sizes = 1 + np.log(np.divide(close_up.shape[:2], SIDE * CLOSE_UP)) / 3
    patch[0, :4, 3] = np.round(255 * np.clip((*place, *sizes), 0, 1))
    return patch
