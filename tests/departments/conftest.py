import pytest

from tests.api.running import api as api
from tests.departments.office import Post


@pytest.fixture
def post(on_each_database, api):
    return Post(api)
