from contextlib import closing

import pytest
import redis

from inkroute import Mailroom
from inkroute.catalog import api_keys
from inkroute.catalog.database import Catalog
from inkroute.catalog.directory import departments
from inkroute.catalog.schema.mail import steps
from inkroute.mailroom.flow import submission
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers import doctor
from inkroute_workers.doctor import examine
from inkroute_workers.stack.ports import free_port
from tests.receivers import SECRET


def to_fix():
    return {finding.check: finding.detail for finding in examine() if finding.result == "fix"}


def test_a_new_installation_has_nothing_to_fix_and_stays_empty(tmp_path):
    assert to_fix() == {}
    assert not (tmp_path / "home").exists()


def test_every_server_that_is_away_is_named_in_one_run_without_its_password(monkeypatch, tmp_path):
    away = f"127.0.0.1:{free_port()}"
    monkeypatch.setenv("INKROUTE_REDIS_URL", f"redis://:hunter2@{away}/0")
    monkeypatch.setenv("INKROUTE_DATABASE_URL", f"postgresql://post:hunter2@{away}/post")
    monkeypatch.setenv("INKROUTE_S3_ENDPOINT", f"http://{away}")
    monkeypatch.setenv("INKROUTE_MODELS", str(tmp_path / "typo"))
    found = to_fix()
    assert found.keys() == {"redis", "catalog", "store", "models"}
    assert all("INKROUTE_" in detail and "hunter2" not in detail for detail in found.values())


def test_a_submit_key_that_reads_all_mail_is_named():
    with closing(Services(Settings.load())) as services, services.catalog.writing() as db:
        api_keys.create(db, "old-scanner", "submit", "test")
        api_keys.create(db, "new-scanner", "submit", "test", own_mail=True)
    (found,) = [finding for finding in examine() if finding.check == "keys"]
    assert found.result == "note" and "old-scanner" in found.detail and "new-scanner" not in found.detail


def test_a_misspelt_variable_and_a_bad_value_are_both_told(monkeypatch):
    monkeypatch.setenv("INKROUTE_REDIS_URI", "redis://somewhere")
    monkeypatch.setenv("INKROUTE_LEASE_SECONDS", "soon")
    misspelt, bad = examine()
    assert "Did you mean INKROUTE_REDIS_URL?" in misspelt.detail
    assert bad.result == "fix" and "INKROUTE_LEASE_SECONDS" in bad.detail


def test_a_redis_that_evicts_or_refuses_the_password_is_to_be_fixed(valkey, monkeypatch):
    monkeypatch.setenv("INKROUTE_REDIS_URL", valkey.url.replace("//:", "//:wrong"))
    assert "refused the password" in to_fix()["redis"]
    monkeypatch.setenv("INKROUTE_REDIS_URL", valkey.url)
    with redis.Redis.from_url(valkey.url) as client:
        client.config_set("maxmemory-policy", "allkeys-lru")
        try:
            assert "noeviction" in to_fix()["redis"]
        finally:
            client.config_set("maxmemory-policy", "noeviction")


def test_a_department_without_a_destination_or_with_a_dead_one_is_named(tmp_path):
    services = Services(Settings.load())
    save_rules(services, "rules: [{when: always, to: legal}]", "test")
    services.close()
    dead = f"{{webhook: 'http://127.0.0.1:{free_port()}', secret: {SECRET}}}"
    (tmp_path / "home" / "destinations.yaml").write_text(f"destinations: {{a: {dead}, b: {{folder: b}}}}")
    found = to_fix()
    assert found.keys() == {"delivery: legal", "delivery: a"}
    assert "no destination" in found["delivery: legal"] and "out of reach" in found["delivery: a"]


@pytest.mark.filterwarnings("ignore:.* is a new department")
def test_senders_without_a_mark_are_known_and_each_open_department_needs_a_destination(on_each_database):
    with Mailroom() as mailroom:
        for name, to in {"Brightfen": "accounts", "Corvane": "legal", "Fenwick": "sales"}.items():
            mailroom.add_sender(name, to=to)
    found = {finding.check: finding.detail for finding in examine()}
    assert found["gallery"].startswith("Senders: 3.") and "review" not in found["rules"]
    assert "no destination: accounts, legal, sales." in found["delivery"]

    with closing(Catalog(on_each_database)) as catalog, catalog.writing() as db:
        departments.set_closed(db, "sales", True, "test")
    on_each_database.home.mkdir(exist_ok=True)
    (on_each_database.home / "destinations.yaml").write_text("destinations: {accounts: none}")
    assert to_fix().keys() == {"delivery: legal"}
    (on_each_database.home / "destinations.yaml").write_text("unlisted: none\ndestinations: {accounts: none}")
    assert to_fix() == {}


def test_a_catalog_that_a_frozen_process_has_locked_is_to_be_fixed(on_each_database, monkeypatch):
    monkeypatch.setattr(doctor, "_LOCK_SECONDS", 0.1)
    with closing(Catalog(on_each_database)) as frozen, frozen.writing() as db:
        if not frozen.file:
            db.exec_driver_sql("LOCK TABLE counters IN EXCLUSIVE MODE")
        assert "frozen" in to_fix()["catalog"]


def test_a_redis_user_who_may_not_ask_for_info_has_nothing_to_fix(valkey, monkeypatch):
    with redis.Redis.from_url(valkey.url) as client:
        client.execute_command("ACL SETUSER post on >secret ~inkroute:* +@all -@dangerous")
    monkeypatch.setenv("INKROUTE_REDIS_URL", f"redis://post:secret@{valkey.url.partition('@')[2]}")
    (found,) = (finding for finding in examine() if finding.check == "redis")
    assert found.result == "note" and found.detail.startswith("Redis answers")


def test_steps_that_no_worker_takes_are_told_with_the_command_to_run(empty_redis, demo):
    with closing(Services(Settings.load())) as services:
        submission.submit(services, demo / "mail" / "02-invoice.png", "letter", actor="test")
        with services.catalog.writing() as db:
            db.execute(steps.update().values(stage="indexing", queued_at=steps.c.queued_at - 60))
    assert "indexing (1). Run `inkroute worker indexing`" in to_fix()["stages"]
