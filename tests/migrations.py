"""A pytest plugin that makes new catalogs cheaply. Most tests make one, and Alembic is most of the cost.

The first empty catalog of each kind in a process is migrated by Alembic. Later ones get the same SQL again.
A catalog that has tables, and any that another process makes, always goes through Alembic.
"""

import pytest
import sqlalchemy as sa
from alembic import command


@pytest.fixture(scope="session", autouse=True)
def replayed_migrations():
    upgrade, scripts = command.upgrade, {}

    def replaying(config, revision):
        db = config.attributes["connection"]
        if sa.inspect(db).get_table_names():
            upgrade(config, revision)
        elif script := scripts.get((db.dialect.name, revision)):
            for statement, parameters in script:
                db.exec_driver_sql(statement, parameters)
        else:
            scripts[db.dialect.name, revision] = _changes(db, lambda: upgrade(config, revision))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(command, "upgrade", replaying)
        yield


def _changes(db, migrate):
    script = []

    def record(_db, _cursor, statement, parameters, *_):
        if not statement.lstrip().upper().startswith(("SELECT", "PRAGMA")):
            script.append((statement, parameters))

    sa.event.listen(db, "before_cursor_execute", record)
    migrate()
    sa.event.remove(db, "before_cursor_execute", record)
    return script
