"""The default method's stroke CRF, whose edges are straight runs of ink, and so pass through crossings.

Each pixel of ink has two labels: whether it is signature, and whether it is print. It is joined to the
pixels that a run of ink leads to, in sixteen directions. The messages along those edges are learnt
directly, with no energy written out (Ross et al. 2011; Lin et al. 2015).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkroute.models import outdated
from inkroute.values import Floats

_RAYS = 16
_DISTANCES = (1, 2, 3, 5, 8)
"""In pixels at the working size."""
_REACH = max(_DISTANCES)
_LEAST_COVER = 0.1
_SURE = 2.0
"""A pixel whose log-odds are both beyond this keeps its labels, which saves most of the work."""
_SUREST = 6.0
_AT_ONCE = 4096
"""Pixels, to bound the memory on a crop of noise."""

EVIDENCE = 3 + 3 * _RAYS * len(_DISTANCES)

_angles = np.arange(_RAYS) * 2 * np.pi / _RAYS
_steps = np.array([np.sin(_angles), np.cos(_angles)])
_DOWN, _ACROSS = np.round(np.multiply.outer(_steps / np.abs(_steps).max(0), _DISTANCES)).astype(np.intp).mT


class Runs:
    """The edges of a picture, from the ink's `cover` (h, w) in 0..1 and the network's log-odds (2, h, w).

    Only the `doubtful` pixels, which are numbered along the rows, take messages.
    """

    def __init__(self, cover: Floats, log_odds: Floats) -> None:
        self.doubtful = np.flatnonzero((cover > _LEAST_COVER) & (np.abs(log_odds).min(0) < _SURE))
        self._log_odds = log_odds.reshape(2, -1)
        # The ink, and each layer's mean label from -1 to 1, with paper all round for the runs to end in.
        planes = np.zeros((3, *np.add(cover.shape, 2 * _REACH)), np.float32)
        inner = planes[:, _REACH:-_REACH, _REACH:-_REACH]
        inner[0], inner[1:] = cover, np.tanh(log_odds / 2)
        self._planes, self._width = planes.reshape(3, -1), cover.shape[1]
        self._offsets = (_DOWN * planes.shape[2] + _ACROSS)[..., None]

    def evidence(self, pixels: NDArray[np.intp]) -> Floats:
        """(EVIDENCE, n) for these pixels: their own state, and what each run of ink leads to."""
        rows, columns = np.divmod(pixels, self._width)
        places = (rows + _REACH) * (self._width + 2 * _REACH) + columns + _REACH
        found = np.empty((EVIDENCE, len(places)), np.float32)
        found[0] = self._planes[0, places]
        found[1:3] = self._log_odds[:, pixels].clip(-_SUREST, _SUREST) / 2
        ends = found[3:].reshape(3, len(_DISTANCES), _RAYS, len(places))
        self._planes.take(places + self._offsets, 1, ends, mode="clip")
        # An edge is as strong as the least ink on the way.
        reached = found[0]
        for ink in ends[0]:
            reached = np.minimum(ink, reached, out=ink)
        ends[1:] *= ends[0]
        return found


@dataclass(frozen=True, eq=False)
class RunField:
    """`layers` are the perceptron that gives a pixel's messages. Each one's last column is its bias."""

    layers: Sequence[Floats]

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "RunField":
        if "layer_0" not in arrays:
            raise outdated("separator_crf")
        return cls([arrays[name].astype(np.float32) for name in sorted(arrays)])

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {f"layer_{number}": weights.astype(np.float16) for number, weights in enumerate(self.layers)}

    def infer(self, cover: Floats, log_odds: Floats) -> Floats:
        """The log-odds (2, h, w) after one round of messages. A second round changes next to nothing."""
        runs, beliefs = Runs(cover, log_odds), log_odds.copy()
        for start in range(0, len(runs.doubtful), _AT_ONCE):
            pixels = runs.doubtful[start : start + _AT_ONCE]
            beliefs.reshape(2, -1)[:, pixels] += self._messages(runs.evidence(pixels))
        return beliefs

    def _messages(self, values: Floats) -> Floats:
        for number, weights in enumerate(self.layers):
            values = weights[:, :-1] @ (np.maximum(values, 0, out=values) if number else values)
            values += weights[:, -1:]
        return values
