"""Confidence bounds on a share, such as that of wrong deliveries.

They are exact and one-sided (Clopper and Pearson, 1934), so they hold for rare events and small samples.
"""


def upper_bound(count: int, total: int, confidence: float = 0.95) -> float:
    """The highest share that `count` in `total` leaves credible. With nothing seen, it is 1."""
    return 1 - lower_bound(total - count, total, confidence)


def lower_bound(count: int, total: int, confidence: float = 0.95) -> float:
    """The lowest share that `count` in `total` leaves credible."""
    from scipy.special import betaincinv

    return float(betaincinv(count, total - count + 1, 1 - confidence)) if count else 0.0
