"""Loops and underlines that different signers share, so that the network learns to look past them."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.recognition.pose import Ink
from inkroute.strokes.ink import stroke_width
from inkroute.training.recognition.marks import trimmed

_POINTS = 48


@dataclass(frozen=True)
class Flourish:
    """A pen's (n, 2) `path`, where the signature spans -1 to 1 both ways."""

    path: np.ndarray

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "Flourish":
        along = np.linspace(0, 1, _POINTS)
        if rng.random() < 0.7:
            angle = rng.uniform(0, 2 * np.pi) + along * 2 * np.pi * rng.uniform(0.65, 1.15)
            # A quick loop is pointed at its ends, and does not close on itself.
            across = np.cos(angle) + rng.uniform(0, 0.12) * np.cos(3 * angle)
            path = np.stack([across, np.sin(angle) + rng.normal(0, 0.15) * across], 1)
            path *= rng.uniform((1, 0.7), (1.3, 1.6)) * (1 + rng.normal(0, 0.12) * along[:, None])
            return cls(path + rng.normal(0, 0.1, 2))
        across = np.cos(np.pi * along * rng.integers(1, 4)) * rng.uniform(0.8, 1.4)
        down = rng.uniform(0.2, 1) + rng.uniform(0, 0.7) * along + rng.normal(0, 0.3, 2) @ (across, across**2)
        return cls(np.stack([across, down], 1))

    def added_to(self, ink: Ink, rng: np.random.Generator) -> Ink:
        """A larger picture with the flourish in the signature's own pen, a little different each time."""
        ink = trimmed(ink)
        half = np.array(ink.shape[::-1]) / 2
        points = (self.path * rng.normal(1, 0.04, 2) + rng.normal(0, 0.04, 2) + 1) * half
        left, top = np.ceil(np.maximum(-points.min(0), 0)).astype(int) + 2
        right, bottom = np.ceil(np.maximum(points.max(0) - 2 * half, 0)).astype(int) + 2
        room = np.pad(ink, ((top, bottom), (left, right)))
        pen = int(np.clip(round(0.8 * stroke_width(ink > 96)), 1, 4))
        line = np.round(points + np.array([left, top])).astype(np.int32)
        return cv2.polylines(room, [line], False, 255, pen, cv2.LINE_AA)
