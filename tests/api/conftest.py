import pytest

from tests.api.running import api as api


@pytest.fixture
def admin(api):
    return api.client("admin")
