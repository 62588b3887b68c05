"""Confidence bounds on a share, such as that of wrong deliveries.

They are exact and one-sided (Clopper and Pearson, 1934), so they hold for rare events and small samples.
"""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Final, Literal, NamedTuple, get_args

Verdict = Literal["right", "wrong", "unsure"]
VERDICTS: Final[tuple[Verdict, ...]] = get_args(Verdict)


@dataclass(frozen=True)
class Stratum:
    """Things that all had the same chance of being sampled, by what the sample showed of them."""

    right: int = 0
    wrong: int = 0
    unsure: int = 0
    unseen: int = 0

    def __add__(self, other: "Stratum") -> "Stratum":
        return Stratum(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    @property
    def sampled(self) -> int:
        return self.right + self.wrong + self.unsure

    @property
    def size(self) -> int:
        return self.sampled + self.unseen


class Estimate(NamedTuple):
    """`share` is None if nothing was judged."""

    share: float | None
    lower: float
    upper: float


def upper_bound(count: float, total: float, confidence: float = 0.95) -> float:
    """The highest share that `count` in `total` leaves credible. With nothing seen, it is 1."""
    return 1 - lower_bound(total - count, total, confidence)


def lower_bound(count: float, total: float, confidence: float = 0.95) -> float:
    """The lowest share that `count` in `total` leaves credible."""
    from scipy.special import betaincinv

    return float(betaincinv(count, total - count + 1, 1 - confidence)) if count > 0 else 0.0


def wrong_share(strata: Iterable[Stratum], confidence: float = 0.95) -> Estimate:
    """The share that is wrong in the strata that were sampled, each counting by its size.

    What is `unsure` counts as wrong for the upper bound, and as right for the lower. Unequal weights are met
    as by Fay and Feuer (1997), but with the bounds above in place of Poisson's: the upper bound allows for
    one more mistake where the sample is thinnest. With equal weights, both bounds are the exact ones.
    """
    seen = [each for each in strata if each.sampled]
    if not seen:
        return Estimate(None, 0.0, 1.0)
    size = sum(each.size for each in seen)
    weighted = [(each.size / size / each.sampled, each) for each in seen]

    def as_one_sample(counts: list[tuple[float, int]]) -> tuple[float, float]:
        """The count and total of an even sample with the same mean and variance."""
        mean = sum(weight * count for weight, count in counts)
        total = mean / sum(weight**2 * count for weight, count in counts)
        return mean * total, total

    wrong = [(weight, each.wrong) for weight, each in weighted if each.wrong]
    doubted = [(weight, each.wrong + each.unsure) for weight, each in weighted]
    count, total = as_one_sample([*doubted, (max(weight for weight, _ in weighted), 1)])
    judged = sum(weight * (each.right + each.wrong) for weight, each in weighted)
    return Estimate(
        sum(weight * count for weight, count in wrong) / judged if judged else None,
        lower_bound(*as_one_sample(wrong), confidence) if wrong else 0.0,
        upper_bound(count - 1, total, confidence),
    )
