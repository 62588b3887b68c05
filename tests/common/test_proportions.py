import pytest

from inkroute.common.proportions import lower_bound, upper_bound


def test_one_in_a_thousand_takes_2995_without_a_mistake():
    assert upper_bound(0, 2995) < 0.001 < upper_bound(0, 2994)


def test_the_bounds_are_those_of_the_tables():
    assert (lower_bound(3, 20, 0.975), upper_bound(3, 20, 0.975)) == pytest.approx((0.0321, 0.3789), abs=1e-4)


def test_nothing_seen_rules_out_nothing():
    assert (lower_bound(0, 0), upper_bound(0, 0)) == (0, 1)
    assert (lower_bound(0, 9), upper_bound(9, 9)) == (0, 1)
