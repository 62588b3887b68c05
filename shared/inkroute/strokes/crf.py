"""The conditional random field over adjacent strokes, from Mandal, Roy and Pal (2011), section III.C."""

from dataclasses import dataclass
from typing import Any

import maxflow
import numpy as np
from numpy.typing import NDArray

from inkroute.strokes.skeleton import Labels

Numbers = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False)
class StrokeField:
    """Each stroke's `log_odds` of being signature, and the `affinity` of the two strokes of each of `edges`.

    The energy of a labelling is the sum of -log P(label) over the strokes, plus a weight times the
    affinity of each edge whose strokes differ. The paper's pairwise term does not mention the labels,
    so as printed it is a constant; it is read here as a Potts term.
    """

    log_odds: Numbers
    edges: NDArray[np.intp]
    affinity: Numbers

    def solve(self, weight: float) -> NDArray[np.bool_]:
        """Which strokes are signature at the least energy.

        With two labels a single graph cut is exact, so the paper's alpha-expansion needs one move.
        """
        if not len(self.edges):
            return self.log_odds > 0
        graph = maxflow.GraphFloat(len(self.log_odds), len(self.edges))
        nodes = graph.add_nodes(len(self.log_odds))
        graph.add_grid_tedges(nodes, np.maximum(-self.log_odds, 0), np.maximum(self.log_odds, 0))
        graph.add_edges(*self.edges.T, weight * self.affinity, weight * self.affinity)
        graph.maxflow()
        return graph.get_grid_segments(nodes)


def stroke_field(strokes: Labels, log_odds: Numbers) -> StrokeField:
    """Join the strokes that touch along a row or a column.

    `log_odds` is indexed by stroke number, with a place for the paper's 0. Affinity is 1 / (1 + L),
    where L is the distance between centres of gravity in pixels.
    """
    count = len(log_odds)
    padded = np.pad(strokes, ((0, 1), (0, 1)))
    width, padded = padded.shape[1], padded.ravel()
    places = np.flatnonzero(padded > 0)
    own = padded[places].astype(np.intp)
    pairs = []
    for offset in (1, width):
        other = padded[places + offset]
        apart = (other != own) & (other > 0)
        pairs.append(np.minimum(own[apart], other[apart]) * count + np.maximum(own[apart], other[apart]))
    edges = np.stack(np.divmod(np.unique(np.concatenate(pairs)), count), axis=1)
    areas = np.maximum(np.bincount(own, minlength=count), 1)
    centres = np.stack([np.bincount(own, axis, count) / areas for axis in np.divmod(places, width)], axis=1)
    distance = np.linalg.norm(centres[edges[:, 0]] - centres[edges[:, 1]], axis=1)
    return StrokeField(log_odds, edges, 1 / (1 + distance))
