import pytest

from tests import needs
from tests.benchmarks import soak


@pytest.mark.slow
def test_a_short_soak_on_postgresql_and_minio_loses_nothing():
    needs.program("minio")
    faults = "--seconds-between-kills=6", "--seconds-between-harms=2", "--freeze-seconds=2"
    result = soak.run(["--documents=70", *faults])
    assert (result.lost, result.wrong, result.decided_twice) == (0, 0, 0)
