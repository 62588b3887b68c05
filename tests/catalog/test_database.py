import subprocess
import sys
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from inkroute.catalog.database import Catalog
from inkroute.catalog.mail import documents
from inkroute.catalog.schema import FORMAT, tables
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from tests.catalog.rows import add_document

OPEN = """
import sys
from inkroute.catalog.database import Catalog
from inkroute.settings import Settings
print(flush=True)
sys.stdin.read()
Catalog(Settings.load()).check()
print("alembic" in sys.modules)
"""


def open_at_once(count):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    children = [subprocess.Popen([sys.executable, "-c", OPEN], **pipes) for _ in range(count)]
    for child in children:
        child.stdout.readline()
    for child in children:
        child.stdin.close()
    return [(child.stdout.read().strip(), child.wait()) for child in children]


@pytest.mark.filterwarnings("ignore:Did not recognize type 'vector'")
def test_the_migrations_make_the_schema(db):
    def differs(_context, _stored, _column, stored_type, type_):
        if isinstance(stored_type, sa.types.NullType):
            return False
        spelt = [each.compile(db.dialect) for each in (stored_type, type_)]
        return spelt[0] != spelt[1]

    def declared(name, _type, _parents):
        """The full-text index differs between the databases, so only its migration describes it."""
        return not (name or "").startswith("page_words_index")

    options = {"compare_type": differs, "include_name": declared}
    assert compare_metadata(MigrationContext.configure(db, opts=options), tables) == []
    assert int(db.scalar(sa.text("SELECT version_num FROM alembic_version"))) == FORMAT


def test_processes_may_start_together_and_later_ones_need_no_alembic(on_each_database):
    assert [status for _, status in open_at_once(3)] == [0, 0, 0]
    assert open_at_once(1) == [("False", 0)]


def test_a_newer_format_is_refused(catalog, on_each_database):
    with catalog.writing() as db:
        db.execute(sa.text(f"UPDATE alembic_version SET version_num = '{FORMAT + 1:04}'"))
    with closing(Catalog(on_each_database)) as older, pytest.raises(SetupError, match="Upgrade Inkroute"):
        older.check()


def test_a_transaction_that_raises_leaves_nothing(catalog):
    with pytest.raises(KeyError), catalog.writing() as db:
        id_ = add_document(db)
        raise KeyError
    with catalog.reading() as db:
        assert documents.find(db, id_) is None


def test_an_outage_is_unavailable_and_passes(postgresql):
    with closing(Catalog(Settings.load(database_url=postgresql.new_database()))) as catalog:
        with catalog.writing() as db:
            id_ = add_document(db)
        postgresql.stop()
        try:
            with pytest.raises(UnavailableError):
                catalog.check()
        finally:
            postgresql.start()
        with catalog.reading() as db:
            assert documents.get(db, id_).status == "queued"


def test_a_file_that_is_no_catalog_is_named(tmp_path):
    (tmp_path / "catalog.db").write_text("not a database, though long enough to have a header")
    with pytest.raises(SetupError, match=r"catalog\.db cannot be read"):
        Catalog(Settings(home=tmp_path)).check()
