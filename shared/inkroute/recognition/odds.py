"""Log odds as scores."""

import numpy as np

from inkroute.values import Floats

_SURE = 8
"""Beyond this the odds grow only slowly, or float32 would round scores to 1 and hide their order."""


def probability(log_odds: Floats) -> Floats:
    tempered = np.clip(log_odds, -60, _SURE) + np.log1p(np.maximum(log_odds - _SURE, 0))
    return (1 / (1 + np.exp(-tempered))).astype(np.float32)
