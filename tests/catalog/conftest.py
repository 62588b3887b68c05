from contextlib import closing

import pytest

from inkroute.catalog.database import Catalog


@pytest.fixture
def catalog(on_each_database):
    with closing(Catalog(on_each_database)) as opened:
        yield opened


@pytest.fixture
def db(catalog):
    with catalog.writing() as connection:
        yield connection
