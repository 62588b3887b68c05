"""Log odds as scores."""

import numpy as np

from inkroute.values import Floats

_SUREST = 15
"""Beyond this, float32 would round to exactly 1 and ties would hide the order."""


def probability(log_odds: Floats) -> Floats:
    return (1 / (1 + np.exp(-np.clip(log_odds, -60, _SUREST)))).astype(np.float32)
