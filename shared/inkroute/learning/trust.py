"""How many documents it takes to trust a sender's department, as the sorted mail itself says.

A sender is steady, and all their mail belongs in one department though a little is misfiled; or they are
torn, and their mail is spread by shares of their own (a Dirichlet-multinomial). The share of steady senders
and the rate of misfiling are fitted to the whole archive, which is empirical Bayes. Of the values that a
likelihood-ratio test does not reject, the most orderly are taken, so that one odd sender does not spoil a
small archive. In a large one they are those of maximum likelihood.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

Went = Mapping[str, int]
"""How many of one sender's documents went to each department."""

_STEADY = (0, 0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999)
_MISFILED = (0.0005, 0.002, 0.005, 0.01, 0.02, 0.05)
"""More than the last is no accident."""
_CONCENTRATION = 2.0
"""Of a torn sender's shares: most of their mail goes to two or three departments."""
_OWN_WITNESSES = 15
"""A department with this many senders who wrote twice has its own share of steady ones."""
_REJECTED = 3.0
"""The fall in log likelihood at which two parameters are rejected at 5%."""
_FEWEST_WITNESSES, _DOCUMENTS_A_WITNESS, _ENOUGH_WITNESSES = 5, 20, 30
"""Senders who wrote twice. Where they are few or rare, mail may not have been sorted by its sender at all."""
WITHOUT_WITNESSES = 3
"""The documents that it takes where the archive cannot say."""
_MOST_ASTRAY = 0.1
"""Of one sender's mail. More than this, and than one document, was not misfiled."""


@dataclass(frozen=True)
class Trust:
    """`shares` are those of the senders by department, and `steady` those of each that are steady."""

    shares: Mapping[str, float]
    steady: Mapping[str, float]
    misfiled: float
    least: int

    @classmethod
    def fit(cls, senders: Collection[Went], documents: int = 0) -> "Trust":
        """`documents` counts all the sorted mail, also that of no sender."""
        written_to = Counter(to for went in senders for to in went)
        # Mail may also belong in a department that the archive lacks.
        shares = {to: count / (written_to.total() + 1) for to, count in written_to.items()}
        repeating = [went for went in senders if sum(went.values()) > 1]
        overall, misfiled = _most_orderly(repeating, shares, _MISFILED)
        steady = {}
        for to in shares:
            own = [went for went in repeating if went.get(to) == max(went.values())]
            steady[to] = _most_orderly(own, shares, [misfiled])[0] if len(own) >= _OWN_WITNESSES else overall
        needed = min(max(documents / _DOCUMENTS_A_WITNESS, _FEWEST_WITNESSES), _ENOUGH_WITNESSES)
        return cls(shares, steady, misfiled, 1 if len(repeating) >= needed else WITHOUT_WITNESSES)

    def department(self, went: Went, precision: float) -> str | None:
        """Where a sender's next document belongs, if that is at least this likely."""
        to = max(went, key=went.__getitem__, default=None)
        if to is None or went[to] < self.least:
            return None
        if sum(went.values()) - went[to] > max(1, _MOST_ASTRAY * went[to]):
            return None
        steady = {
            home: _log(self.steady[to]) + each
            for home, each in _if_steady(went, self.shares, self.misfiled).items()
        }
        torn = _log(1 - self.steady[to]) + _if_torn(went, self.shares)
        if_torn = (went[to] + _CONCENTRATION * self.shares[to]) / (sum(went.values()) + _CONCENTRATION)
        right = _total([steady[to], torn + math.log(if_torn)]) - _total([*steady.values(), torn])
        return to if math.exp(right) >= precision else None

    def documents_needed(self, precision: float) -> int | None:
        """How many it takes if they all went to the largest department; None if a hundred do not do."""
        largest = sorted(self.shares, key=self.shares.__getitem__)[-1:]
        return next((n for to in largest for n in range(1, 101) if self.department({to: n}, precision)), None)


def _most_orderly(
    senders: Sequence[Went], shares: Mapping[str, float], rates: Iterable[float]
) -> tuple[float, float]:
    """The share of steady senders, and one of the `rates` of misfiling."""
    torn, likelihoods = np.array([_if_torn(went, shares) for went in senders]), {}
    for rate in rates:
        steady = np.array([_total(_if_steady(went, shares, rate).values()) for went in senders])
        for share in _STEADY:
            likelihoods[share, rate] = np.logaddexp(_log(share) + steady, _log(1 - share) + torn).sum()
    least = max(likelihoods.values()) - _REJECTED
    # A torn sender's one document misleads about half the time, and a misfiled one always.
    return min((n for n in likelihoods if likelihoods[n] >= least), key=lambda n: (1 - n[0]) / 2 + n[1])


def _if_steady(went: Went, shares: Mapping[str, float], misfiled: float) -> dict[str, float]:
    """The log probability of this mail together with each home. "" is any home that none of it reached."""
    total, astray = sum(went.values()), math.log(misfiled / max(len(shares) - 1, 1))
    homes = {**{to: shares[to] for to in went}, "": 1 - sum(shares[to] for to in went)}
    return {
        home: _log(share) + went.get(home, 0) * math.log1p(-misfiled) + (total - went.get(home, 0)) * astray
        for home, share in homes.items()
    }


def _if_torn(went: Went, shares: Mapping[str, float]) -> float:
    weights = {to: _CONCENTRATION * shares[to] for to in went}
    spread = sum(math.lgamma(weight + went[to]) - math.lgamma(weight) for to, weight in weights.items())
    return spread + math.lgamma(_CONCENTRATION) - math.lgamma(_CONCENTRATION + sum(went.values()))


def _total(logs: Iterable[float]) -> float:
    return float(np.logaddexp.reduce(list(logs)))


def _log(share: float) -> float:
    return math.log(share) if share > 0 else -math.inf
