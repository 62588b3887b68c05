"""A word as horizontal runs of ink, and the block adjacency graph that they form."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkroute.values import Mask

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Runs:
    """In reading order; `stop` is exclusive. A row of `links` is a run and one touching it from below."""

    row: Indices
    start: Indices
    stop: Indices
    links: Indices

    @property
    def middle(self) -> NDArray[np.float64]:
        return (self.start + self.stop - 1) / 2

    @property
    def below(self) -> Indices:
        """How many neighbours each run has below it. With none, it is a minimum of the writing."""
        return np.bincount(self.links[:, 0], minlength=len(self.row))

    @property
    def above(self) -> Indices:
        return np.bincount(self.links[:, 1], minlength=len(self.row))


@dataclass(frozen=True, eq=False)
class BlockGraph:
    """A block is a stack of runs with no fork or join. `top` and `bottom` are its first and last run.

    Each row of `edges` is a block and one that touches it from below.
    """

    top: Indices
    bottom: Indices
    edges: Indices

    def components(self) -> Indices:
        """For each block, the lowest-numbered block that it is connected to."""
        label, (upper, lower) = np.arange(len(self.top)), self.edges.T
        while (label[upper] != label[lower]).any():
            least = np.minimum(label[upper], label[lower])
            np.minimum.at(label, upper, least)
            np.minimum.at(label, lower, least)
            label = label[label]
        return label


def horizontal_runs(ink: Mask) -> Runs:
    """Runs touch if they share a column or a corner."""
    changes = np.diff(ink.astype(np.int8), axis=1, prepend=0, append=0)
    (row, start), (_, stop) = np.nonzero(changes == 1), np.nonzero(changes == -1)
    # Numbering the pixels row after row turns the search for neighbours into two bisections.
    pitch = ink.shape[1] + 2
    first = np.searchsorted(row * pitch + stop, (row + 1) * pitch + start, "left")
    last = np.searchsorted(row * pitch + start, (row + 1) * pitch + stop, "right")
    upper = np.repeat(np.arange(len(row)), last - first)
    lower = first[upper] + np.arange(len(upper)) - np.searchsorted(upper, upper)
    return Runs(row, start, stop, np.column_stack([upper, lower]))


def block_graph(runs: Runs) -> BlockGraph:
    upper, lower = runs.links.T
    stacked = (runs.below[upper] == 1) & (runs.above[lower] == 1)
    head = np.arange(len(runs.row))
    head[lower[stacked]] = upper[stacked]
    while (head != head[head]).any():
        head = head[head]
    top, block = np.unique(head, return_inverse=True)
    bottom = top.copy()
    np.maximum.at(bottom, block, np.arange(len(block)))
    return BlockGraph(top, bottom, block[runs.links[~stacked]])
