"""What /readyz and /metrics say while a disk is full or a server hangs."""

import shutil
import subprocess
import tempfile
import threading
from contextlib import closing

import pytest
from prometheus_client.parser import text_string_to_metric_families

from inkroute.errors import UnavailableError
from inkroute.settings import Settings
from inkroute.storage.s3 import S3Store
from inkroute_workers.monitoring.readings import Reading
from tests import needs
from tests.api.running import Api
from tests.stack import until


def dependencies(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    (up,) = (family for family in families if family.name == "inkroute_dependency_up")
    return {sample.labels["dependency"]: sample.value for sample in up.samples}


def down(client):
    return {name for name, up in dependencies(client).items() if not up}


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("this user may not mount a file system")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.parametrize(("holds", "affected"), [("home", {"catalog", "store"}), ("tmp", {"tmp"})])
def test_a_full_disk_is_not_ready_and_shows_in_the_metrics(
    small_disk, empty_redis, monkeypatch, holds, affected
):
    if holds == "tmp":
        monkeypatch.setattr(tempfile, "tempdir", str(small_disk))
    with closing(Api(Settings.load(home=small_disk if holds == "home" else None))) as api:
        client, filler = api.client("submit"), small_disk / "filler"
        assert client.get("/readyz").status_code == 200
        filler.write_bytes(bytes(shutil.disk_usage(small_disk).free))
        assert client.get("/readyz").status_code == 503
        until(lambda: down(client) == affected)
        until(lambda: "inkroute_unfinished_documents" in client.get("/metrics").text)
        filler.unlink()
        assert client.get("/readyz").status_code == 200


def test_a_catalog_that_answers_but_takes_no_writes_is_not_ready(postgresql, empty_redis):
    url = postgresql.new_database()
    with closing(Api(Settings.load(database_url=url))) as api:
        client = api.client("submit")
        with needs.module("psycopg").connect(url, autocommit=True) as admin:
            admin.execute(f"ALTER DATABASE {admin.info.dbname} SET default_transaction_read_only = on")
        api.services.catalog.close()
        assert client.get("/readyz").status_code == 503
        until(lambda: down(client) == {"catalog"})


@pytest.mark.slow
def test_a_hung_store_is_told_and_holds_up_no_scrape(s3_server, empty_redis, monkeypatch):
    for name, value in s3_server.environment().items():
        monkeypatch.setenv(name, value)
    with closing(Api(Settings.load())) as api:
        client = api.client()
        until(lambda: not down(client))
        with s3_server.frozen():
            client.timeout = 10  # Prometheus's default
            until(lambda: down(client) == {"store"})
            assert "inkroute_queue_depth" in client.get("/metrics").text
        until(lambda: not down(client))


@pytest.mark.slow
def test_a_store_that_comes_back_must_take_a_write_to_be_ready(s3_server, empty_redis, monkeypatch):
    for name, value in s3_server.environment().items():
        monkeypatch.setenv(name, value)
    writes, put = [], S3Store.put
    monkeypatch.setattr(S3Store, "put", lambda *given: writes.append(put(*given)))
    with closing(Api(Settings.load())) as api:
        client = api.client()
        until(lambda: client.get("/readyz").is_success)
        s3_server.stop()
        try:
            assert client.get("/readyz").status_code == 503
        finally:
            s3_server.start()
        writes.clear()
        until(lambda: client.get("/readyz").is_success)
        assert writes


def test_a_call_that_hangs_is_not_repeated_and_soon_counts_as_a_failure():
    calls, answering = [], threading.Event()
    reading = Reading(
        "store", lambda: calls.append(1) or (answering.wait() and len(calls)), seconds_silent=600
    )
    answering.set()
    reading.refresh()
    assert reading.latest(patience=60) == 1
    answering.clear()
    reading.refresh()
    assert reading.latest(patience=0) == 1
    reading._seconds_silent = 0
    with pytest.raises(UnavailableError, match="does not answer"):
        reading.latest(patience=0)
    reading.refresh()
    answering.set()
    assert reading.latest(patience=60) == 2
