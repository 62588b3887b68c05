"""The fitted weights of the levels, which turn comparisons into probabilities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np

from inkroute.models import Models
from inkroute.names import KINDS
from inkroute.senders.compare.levels import CONFIRMED, Comparison, Evidence

MODEL_FILE: Final = "identity.npz"
PRIORS: Final = ("issuer", "signer")
"""The log odds of a sender against a stranger, before any evidence."""

_CERTAIN = 30.0
_FEW_SENDERS = 200
"""The weights are fitted among about this many. Among more, a chance likeness is that much more likely."""
_UNIQUE = ("name exact", "tax agrees", "iban agrees", "domain agrees", *(f"{n} matched" for n in KINDS))
"""These do not come by chance. Their amounts, and the verdicts on marks, allow for the other senders."""


@dataclass(frozen=True)
class Linkage:
    """`weights` are log odds by level. A sender is named from the probability `accept`."""

    weights: Mapping[str, float]
    accept: float

    @classmethod
    def load(cls, models: Models) -> "Linkage":
        arrays = models.arrays(MODEL_FILE)
        weights = zip(arrays["levels"].tolist(), arrays["weights"].tolist(), strict=True)
        return cls(dict(weights), float(arrays["accept"]))

    def weight(self, evidence: Evidence) -> float:
        return (
            _CERTAIN if evidence.level == CONFIRMED else evidence.amount * self.weights.get(evidence.level, 0)
        )

    def probabilities(self, rivals: Sequence[Comparison], senders: int) -> list[float]:
        """Of each of the comparisons in one part, against the others and against a stranger."""
        crowd = math.log(max(senders / _FEW_SENDERS, 1))
        odds = [
            self.weights[prior(each)]
            + sum(map(self.weight, each.evidence))
            - crowd * (not each.has(*_UNIQUE))
            for each in rivals
        ]
        return np.exp(odds - np.logaddexp.reduce([0, *odds])).tolist()


def prior(comparison: Comparison) -> str:
    return PRIORS[comparison.part > 0]
