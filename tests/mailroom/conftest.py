from contextlib import closing

import pytest

from inkroute.mailroom.room import Room
from tests.mailroom.desk import Desk


@pytest.fixture
def desk(on_each_database, demo):
    with closing(Room(on_each_database)) as room:
        yield Desk(room, demo)
