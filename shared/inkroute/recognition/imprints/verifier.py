"""From what is measured of two aligned imprints to the log odds that one design made both."""

from dataclasses import astuple, dataclass, fields

import numpy as np

from inkroute.models import Models, outdated
from inkroute.values import Floats

FILE = "verifier.npz"
UNLIKE_ODDS = -20.0
_DOUBTFUL_ODDS = 1.0


@dataclass(frozen=True)
class Measures:
    """The judge's log odds, the fit of the cells, and the two results of `distinctive_agreement`."""

    judged: float
    fit: float
    agreement: float
    distinctive: float

    @property
    def common_detail(self) -> float:
        """The share of all detail that is distinctive and agrees."""
        return self.agreement * self.distinctive

    def terms(self) -> Floats:
        return np.array([*astuple(self)[:3], 1], np.float32)


@dataclass(frozen=True)
class Verifier:
    """A logistic model over `Measures.terms`, with the thresholds that `inkroute train verifier` fits.

    A pair whose cells fit less than `least_fit` is not worth aligning, and most true pairs reach
    `likely_fit`. A picture with less than `least_distinctive` matches nothing. A pair with less than
    `least_common_detail`, such as two dark plates with other lettering, is at most a doubt.
    """

    weights: Floats
    least_fit: float
    likely_fit: float
    least_distinctive: float
    least_common_detail: float

    @classmethod
    def load(cls, models: Models, kind: str) -> "Verifier":
        arrays = models.arrays(FILE)
        thresholds = arrays[f"{kind}_thresholds"].tolist()
        if len(thresholds) != len(fields(cls)) - 1:
            raise outdated("verifier")
        return cls(arrays[f"{kind}_weights"], *thresholds)

    def to_arrays(self, kind: str) -> dict[str, Floats]:
        thresholds = np.array(astuple(self)[1:], np.float32)
        return {f"{kind}_weights": self.weights, f"{kind}_thresholds": thresholds}

    def log_odds(self, measures: Measures) -> float:
        if measures.distinctive < self.least_distinctive:
            return UNLIKE_ODDS + measures.fit
        odds = float(self.weights @ measures.terms())
        if measures.common_detail < self.least_common_detail:
            return min(odds, _DOUBTFUL_ODDS + measures.common_detail)
        return odds
