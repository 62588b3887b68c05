from contextlib import closing, contextmanager

import pytest

from inkroute.catalog.search.listing import Filter, listing
from inkroute.mailroom.archive import images
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.intake.examiner import Examiner
from inkroute_workers.intake.reception import Reception
from tests.intake.account import Account
from tests.intake.dovecot import Dovecot


class Office:
    """A real catalog and store behind a reception. What would go to Redis is kept in `queued`."""

    def __init__(self, services, examiner):
        self.services, self.queued = services, []
        self.reception = Reception(services, "intake:test", self.queued.extend, examiner)

    def documents(self):
        with self.services.catalog.reading() as db:
            return listing(db, Filter(), oldest_first=True)

    def originals(self):
        return [images.original(self.services, document.id) for document in self.documents()]

    @contextmanager
    def store_down(self):
        objects, aside = self.services.settings.home / "objects", self.services.settings.home / "aside"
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
    with closing(Services(Settings.load(backlog_limit=5))) as services:
        yield Office(services, examiner)


@pytest.fixture(scope="session")
def dovecot():
    with closing(Dovecot()) as server:
        yield server


@pytest.fixture
def account(dovecot, office, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(dovecot.authority))
    with closing(Account(dovecot, office)) as made:
        yield made
