"""The place of one line of text, and its picture cut out level."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.values import Box, Grey

LINE_HEIGHT = 48


class Strip(NamedTuple):
    """A rectangle around (`x`, `y`) whose `length` runs at `angle` radians, clockwise from level."""

    x: float
    y: float
    length: float
    height: float
    angle: float = 0.0

    @classmethod
    def of(cls, box: Box) -> "Strip":
        return cls((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2, box.width, box.height)

    @property
    def box(self) -> Box:
        cos, sin = abs(math.cos(self.angle)), abs(math.sin(self.angle))
        across, down = (
            (self.length * cos + self.height * sin) / 2,
            (self.length * sin + self.height * cos) / 2,
        )
        return Box(round(self.x - across), round(self.y - down), round(self.x + across), round(self.y + down))

    def scaled(self, factor: float) -> "Strip":
        """About the origin."""
        x, y, length, height = (value * factor for value in self[:4])
        return Strip(x, y, length, height, self.angle)

    def grown(self, along: float, across: float) -> "Strip":
        """With that much more on each side."""
        return self._replace(length=self.length + 2 * along, height=self.height + 2 * across)

    def reversed(self) -> "Strip":
        """The same place, read from the other end."""
        return self._replace(angle=self.angle + math.pi)

    def cut(self, grey: Grey, scale: float = 1) -> Grey:
        """Its picture, level and enlarged by `scale`."""
        width, height = max(round(self.length * scale), 1), max(round(self.height * scale), 1)
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        turn = np.array([[cos, -sin], [sin, cos]]) / scale
        origin = np.array([self.x - 0.5, self.y - 0.5]) - turn @ [(width - 1) / 2, (height - 1) / 2]
        return cv2.warpAffine(
            grey,
            np.column_stack([turn, origin]),
            (width, height),
            flags=(cv2.INTER_CUBIC if scale > 1.3 else cv2.INTER_LINEAR) | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )

    def line(self, grey: Grey) -> Grey:
        """Its picture at the height that engines read. Small print is resampled once, to keep it sharp."""
        scale = LINE_HEIGHT / self.height
        return self.cut(grey, scale) if scale > 0.75 else resized(self.cut(grey), scale)


def strip_around(outline: np.ndarray) -> Strip:
    """The smallest strip around a contour. It runs downwards if it is over twice as tall as wide."""
    (x, y), (length, height), degrees = cv2.minAreaRect(outline)
    quarters = round(degrees / 90)
    if quarters % 2:
        length, height = height, length
    length, height, angle = length + 1, height + 1, math.radians(degrees - 90 * quarters)
    if height > 2 * length:
        return Strip(x + 0.5, y + 0.5, height, length, angle + math.pi / 2)
    return Strip(x + 0.5, y + 0.5, length, height, angle)
