"""Every name that an earlier release stored as a department becomes a record."""

from contextlib import closing

import sqlalchemy as sa
from alembic import command

from inkroute.catalog import migrations
from inkroute.catalog.database import Catalog
from inkroute.catalog.directory import departments
from inkroute.catalog.mail import waiting
from inkroute.settings import Settings

RULES = "\ufeffRules:\r\n- when: always  # to: nobody\r\n  To: 'ruled'\r\n"
STORED = [
    "INSERT INTO senders (name, person, department, created_by, created_at) "
    "VALUES ('a', FALSE, 'taught', 'x', 0), ('b', FALSE, NULL, 'x', 0)",
    "INSERT INTO recipients (name, key, department, created_by, created_at) "
    "VALUES ('a', 'a', 'listed', 'x', 0)",
    "INSERT INTO sorted_mail VALUES ('0', 'sorted', NULL, '[]', 0)",
    """INSERT INTO learnt VALUES (1, FALSE, FALSE, '{"departments": {"learnt": 3}}', '', 'x', 0)""",
    "INSERT INTO api_keys (id, name, role, key_hash, created_at, departments) "
    """VALUES ('1', 'a', 'review', '1', 0, '["keyed", "review"]'), ('2', 'b', 'admin', '2', 0, NULL)""",
    "INSERT INTO rules VALUES (1, 'rules: [{when: always, to: outdated}]', 'x', 0), (2, :rules, 'x', 0)",
    *(
        "INSERT INTO documents (id, sha256, source, size, page_count, metadata, search_text, bulk, "
        "submitted_by, revision, created_at, started_at, because, rules_version, "
        "status, destination, suggested) "
        f"VALUES ('{id_}', '{id_}', 'a', 1, 1, '{{}}', '', FALSE, 'x', 1, 0, 0, '[]', 1, {outcome})"
        for id_, outcome in enumerate(
            ["'routed', 'sent', NULL", "'review', 'review', 'guessed'", "'routed', '(discarded)', NULL"]
        )
    ),
]


def test_every_stored_name_is_a_department_after_the_upgrade(on_each_database, monkeypatch):
    upgrade = command.upgrade
    with monkeypatch.context() as earlier, closing(Catalog(Settings.load())) as catalog:
        earlier.setattr(migrations.command, "upgrade", lambda config, _: upgrade(config, "0003"))
        with catalog.writing() as db:
            for statement in STORED:
                db.execute(sa.text(statement.replace('": ', '"\\: ')), {"rules": RULES})
    with closing(Catalog(Settings.load())) as catalog, catalog.reading() as db:
        found = " ".join(each.name for each in departments.listing(db))
        assert found == "guessed keyed learnt listed ruled sent sorted taught"
        assert waiting.due(db, 10) == ["1"]
