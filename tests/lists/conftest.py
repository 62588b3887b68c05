import pytest

from inkroute import Mailroom


@pytest.fixture
def room():
    with Mailroom() as mailroom:
        yield mailroom


@pytest.fixture
def each_room(on_each_database):
    with Mailroom() as mailroom:
        yield mailroom
