from contextlib import closing, contextmanager

import pytest

from inkroute.catalog import documents
from inkroute.mailroom import pictures
from inkroute.mailroom.room import Room
from inkroute.settings import Settings
from inkroute_workers.intake.examiner import Examiner
from inkroute_workers.intake.reception import Reception
from tests.intake.dovecot import Dovecot


class Office:
    """A real catalog and store behind a reception. What would go to Redis is kept in `queued`."""

    def __init__(self, room, examiner):
        self.room, self.queued = room, []
        self.reception = Reception(room, "intake:test", self.queued.extend, examiner)

    def documents(self):
        with self.room.catalog.reading() as db:
            return documents.listing(db, documents.Filter(), oldest_first=True)

    def originals(self):
        return [pictures.original(self.room, document.id) for document in self.documents()]

    @contextmanager
    def store_down(self):
        objects, aside = self.room.settings.home / "objects", self.room.settings.home / "aside"
        objects.mkdir(parents=True, exist_ok=True)
        objects.rename(aside)
        objects.touch()
        yield
        objects.unlink()
        aside.rename(objects)


@pytest.fixture(scope="session")
def examiner():
    with closing(Examiner(time_limit=240)) as shared:
        yield shared


@pytest.fixture
def office(own_home, examiner):
    with closing(Room(Settings.load(backlog_limit=5))) as room:
        yield Office(room, examiner)


@pytest.fixture(scope="session")
def dovecot():
    with closing(Dovecot()) as server:
        yield server
