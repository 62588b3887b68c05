import numpy as np
import pytest

from inkroute.common.proportions import Stratum, lower_bound, upper_bound, wrong_share


def test_one_in_a_thousand_takes_2995_without_a_mistake():
    assert upper_bound(0, 2995) < 0.001 < upper_bound(0, 2994)


def test_the_bounds_are_those_of_the_tables():
    assert (lower_bound(3, 20, 0.975), upper_bound(3, 20, 0.975)) == pytest.approx((0.0321, 0.3789), abs=1e-4)


def test_nothing_seen_rules_out_nothing():
    assert (lower_bound(0, 0), upper_bound(0, 0)) == (0, 1)
    assert (lower_bound(0, 9), upper_bound(9, 9)) == (0, 1)


@pytest.mark.parametrize(
    ("errors", "checks", "at_most"),
    [
        ((0.01, 0.01), (1500, 1500), 0.97),
        ((0.001, 0.001), (1500, 1500), 0.96),
        ((0.0, 0.04), (1000, 50), 1),
        ((0.03, 0.0), (600, 40), 1),
    ],
)
def test_each_bound_covers_a_known_error_as_often_as_it_claims(errors, checks, at_most):
    """With an even sample it does so no more often than it must."""
    runs = np.random.default_rng(0).binomial(checks, errors, (2000, 2)).tolist()
    found = [
        wrong_share(Stratum(n - k, k, unseen=10_000 - n) for k, n in zip(wrong, checks, strict=True))
        for wrong in runs
    ]
    # 2,000 runs measure 95% to within one point.
    assert 0.94 <= np.mean([np.mean(errors) <= each.upper for each in found]) <= at_most + 0.01
    assert np.mean([each.lower <= np.mean(errors) for each in found]) >= 0.94
