from contextlib import closing
from statistics import mean

from inkroute.catalog.database import Catalog
from inkroute.settings import Settings
from tests.benchmarks.spot_checks import OFFICES, simulate


def test_the_estimate_is_not_flattered_when_the_better_department_is_checked_most():
    with closing(Catalog(Settings.load())) as catalog:
        truth, measured = simulate(catalog, OFFICES["the better department is checked most"], runs=20)
    assert sum(each.lower <= truth <= each.upper for each in measured) >= 19
    # Counted without weights, the checks would show less than a third of the error.
    assert 0.6 * truth < mean(each.share for each in measured) < 1.4 * truth
