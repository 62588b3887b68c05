"""Removing the printed characters that dilation joined to a signature: section III.A of Mandal et al."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.detection.blocks.words import Block, trimmed
from inkroute.values import Box

_NEIGHBOURS = 8
_LEAST_IN_LINE = 3
_SLOPES = np.radians(np.arange(-6, 7, 2))
# The rest are in heights of a printed word.
_CHARACTER_HEIGHTS = (0.4, 1.15)
_OFF_LINE = 0.2
_ALONG_LINE = 2.5


def nearest_words(box: Box, words: Sequence[Box]) -> list[Box]:
    """The words that `box` touches first as it grows by a pixel on all sides at each step.

    The step at which it touches a word is their chessboard distance, so no growing need be done.
    """
    return sorted(words, key=box.gap)[:_NEIGHBOURS]


def in_line(centres: NDArray[np.float64], height: float) -> NDArray[np.bool_]:
    """Which of the (n, 2) centres, as x and y, lie on a local and nearly level line of three or more.

    This is a Hough transform with one accumulator for each centre: its neighbours vote for the
    (angle, offset) cells that pass through it.
    """
    offsets = np.outer(centres[:, 1], np.cos(_SLOPES)) - np.outer(centres[:, 0], np.sin(_SLOPES))
    lined = np.zeros(len(centres), bool)
    for centre, own in zip(centres, offsets, strict=True):
        near = np.flatnonzero(np.abs(centres - centre).max(axis=1) <= _ALONG_LINE * height)
        votes = np.abs(offsets[near] - own) <= _OFF_LINE * height
        voters = near[votes[:, votes.sum(axis=0).argmax()]]
        lined[voters] |= len(voters) >= _LEAST_IN_LINE
    return lined


def without_isolated_print(block: Block, printed: Sequence[Box]) -> Block:
    """The block less its components that are no larger than the nearest `printed` words, and in line."""
    if not printed:
        return block
    width, height = np.mean([(word.width, word.height) for word in nearest_words(block.box, printed)], axis=0)
    _, parts, stats, centres = cv2.connectedComponentsWithStats(block.ink.astype(np.uint8))
    relative = stats[:, cv2.CC_STAT_HEIGHT] / height
    sized = (relative >= _CHARACTER_HEIGHTS[0]) & (relative <= _CHARACTER_HEIGHTS[1])
    candidates = np.flatnonzero(sized & (stats[:, cv2.CC_STAT_WIDTH] <= max(width, height)))
    candidates = candidates[candidates > 0]
    characters = candidates[in_line(centres[candidates], height)]
    return trimmed(block.ink & ~np.isin(parts, characters), block.box.x0, block.box.y0)
