"""Bounded waits, frozen clients, a pooler, and what SQLite's log keeps."""

import time
from contextlib import closing

import pytest
import sqlalchemy as sa

from inkroute.catalog.database import Catalog
from inkroute.catalog.mail import documents
from inkroute.catalog.schema.mail import steps as steps_table
from inkroute.errors import UnavailableError
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.flow import local, page_steps, step_runner, submission
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from tests.catalog.rows import add_document
from tests.planted import letter
from tests.postgresql import pgbouncer
from tests.stack import until


@pytest.fixture(params=["direct", "behind PgBouncer"])
def on_postgresql(request, postgresql):
    url = postgresql.new_database()
    if request.param == "direct":
        yield Settings.load(database_url=url)
    else:
        with pgbouncer(url) as pooled:
            yield Settings.load(database_url=pooled)


def test_a_step_that_meets_a_lock_is_put_off_and_counts_no_attempt(on_each_database, monkeypatch):
    with closing(Services(on_each_database)) as services, closing(Catalog(on_each_database)) as other:
        services.catalog.lock_seconds = 0.05
        (step,) = submission.submit(services, letter("Dear Sir,"), "letter", actor="test").steps
        frozen = other.writing()

        def lock_meanwhile(*_):
            documents.get(frozen.__enter__(), step.document_id, lock=True)
            return lambda *_: []

        def attempts():
            with services.catalog.reading() as db:
                return db.scalar(sa.select(steps_table.c.attempts))

        monkeypatch.setattr(page_steps, "perform", lock_meanwhile)
        with pytest.raises(UnavailableError, match="held a lock"):
            step_runner.run(services, step)
        frozen.__exit__(None, None, None)
        until(lambda: attempts() == 0, "the attempt to be taken back")


def test_a_frozen_writer_loses_its_locks_and_its_writes(on_postgresql):
    with closing(Catalog(on_postgresql)) as frozen, closing(Catalog(on_postgresql)) as other:
        with other.writing() as db:
            id_ = add_document(db)
        usual, frozen.idle_seconds = frozen.idle_seconds, 0.5
        with pytest.raises(UnavailableError), frozen.writing() as held:
            documents.remove(held, id_)
            with other.writing() as db:
                documents.get(db, id_, lock=True)
        frozen.idle_seconds = usual
        frozen.check_writable()


def test_a_writer_that_froze_in_the_middle_of_a_statement_is_ended(on_postgresql):
    with closing(Catalog(on_postgresql)) as frozen, closing(Catalog(on_postgresql)) as reconciler:
        with frozen.writing() as db:
            id_ = add_document(db)
        reconciler.idle_seconds = 0.2
        with pytest.raises(UnavailableError), frozen.writing() as held:
            documents.remove(held, id_)
            time.sleep(0.3)
            assert reconciler.end_frozen_sessions() == 0, "an idle one is left to the server"
            # As `executemany` sends its rows: the server waits for more, and is not idle.
            wire = held.connection.driver_connection.pgconn
            wire.enter_pipeline_mode()
            wire.send_query_params(b"SELECT 1", None)
            wire.flush()
            until(reconciler.end_frozen_sessions, "the session to be ended")
        with reconciler.writing() as db:
            documents.get(db, id_, lock=True)


def test_two_processes_share_two_pooled_connections(postgresql):
    with pgbouncer(postgresql.new_database()) as url:
        settings = Settings.load(database_url=url)
        with closing(Services(settings)) as one, closing(Services(settings)) as other:
            id_ = local.ingest(one, letter("Dear Sir,"), "letter", "test").document.id
            # The driver would prepare a statement at its sixth use.
            assert {stored_mail.read(each, id_).document.status for each in [one, other] * 8} == {"review"}
            with one.catalog.reading() as db:
                assert db.scalar(sa.text("SELECT count(*) FROM pg_prepared_statements")) == 0


@pytest.mark.parametrize(("option", "expected"), [("auto", 1), ("off", 0)])
def test_statements_are_prepared_on_a_direct_connection_unless_that_is_turned_off(
    postgresql, option, expected
):
    url = f"{postgresql.new_database()}&prepared_statements={option}"
    count = sa.text("SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE 'SELECT count%'")
    with closing(Catalog(Settings.load(database_url=url))) as catalog, catalog.reading() as db:
        assert [db.scalar(count) for _ in range(8)][-1] == expected


def test_scrubbing_leaves_no_deleted_name_in_any_file_of_sqlite():
    settings = Settings.load()

    def stored():
        return b"".join(
            file.read_bytes() for file in settings.home.glob("catalog.db*") if "shm" not in file.name
        )

    with closing(Catalog(settings)) as catalog:
        assert catalog.scrub() and catalog.absent
        with catalog.writing() as db:
            id_ = add_document(db)
        with catalog.writing() as db:
            documents.remove(db, id_)
        with catalog.reading() as db:
            documents.find(db, id_)
            assert not catalog.scrub(), "a reader still uses the log"
        assert catalog.scrub()
        assert id_.encode() not in stored()
