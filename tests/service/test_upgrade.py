"""From each release to this one, on both databases, with mail at every stage."""

import json
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest

from inkroute.mailroom.archive.word_search import search_words
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.services import Services
from inkroute.routing import parse_rules
from tests import needs, releases
from tests.mailroom.desk import Desk
from tests.service.rig import mail_in_redis
from tests.stack import PATIENCE_SECONDS, RunningStack, environment_for, fresh, until, wait_until_gone

pytestmark = pytest.mark.slow
STAGES = {
    "37a66a1": ("detection", "strokes", "pruning", "signature", "routing"),
    "d381ae0": ("detection", "strokes", "pruning", "signature", "routing", "text", "indexing"),
}
"""Of each release, in the order in which the contract first meets them."""
_WRITING = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND backend_xid IS NOT NULL"


def freeze(stack, name):
    """Never inside a write to the catalog, whose locks would stop the other processes too."""
    family, url = [stack.process(name), *stack.process(name).children()], stack.services.settings.database_url

    def suspend():
        for process in family:
            process.suspend()
            until(lambda process=process: process.status() == psutil.STATUS_STOPPED)

    def suspended_between_writes():
        suspend()
        time.sleep(0.1)  # for the server to read what was last sent
        if writing := db.execute(_WRITING).fetchone():
            for process in family:
                process.resume()
        return not writing

    if url:
        with needs.module("psycopg").connect(url, autocommit=True) as db:
            until(suspended_between_writes, f"{name} to be frozen")
    else:
        with closing(sqlite3.connect(stack.home / "catalog.db", timeout=PATIENCE_SECONDS)) as db:
            db.execute("BEGIN IMMEDIATE")
            suspend()


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
@pytest.mark.parametrize("release", releases.COMMITS)
def test_mail_in_flight_under_a_release_is_decided_delivered_and_indexed_once(
    release, database, request, tmp_path, demo, empty_redis
):
    home, letter = tmp_path / "service", demo / "mail" / "01-contract.pdf"
    home.mkdir()
    departments = parse_rules((demo / "rules.yaml").read_text()).destinations
    folders = {name: {"folder": "delivered"} for name in departments}
    (home / "destinations.yaml").write_text(json.dumps({"destinations": folders}))
    settings = {
        "INKROUTE_REDIS_URL": os.environ["INKROUTE_REDIS_URL"],
        "INKROUTE_LEASE_SECONDS": 4,
    }
    if database == "postgresql":
        settings["INKROUTE_DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()

    with RunningStack(home, PYTHONPATH=releases.code_of(release), **settings) as old:
        old.run("gallery", "import", demo / "gallery").check_returncode()
        # This rule makes a release that can read ask for a part of each page.
        reads = "  - {when: {addressee: nobody at all}, to: legal}\n" * ("text" in STAGES[release])
        (home / "rules.yaml").write_text(
            (demo / "rules.yaml").read_text().replace("rules:\n", f"rules:\n{reads}")
        )
        old.run("rules", "set", home / "rules.yaml").check_returncode()
        finished = old.wait([old.submit(letter), old.submit(demo / "mail" / "08-stranger.jpg")])
        until(lambda: old.read(finished[0]["id"])["delivery"]["state"] == "delivered")
        freeze(old, "delivery")
        freeze(old, "reconciler")
        in_flight = [old.wait([old.submit(fresh(letter), letter.name)])[0]["id"]]
        for stage in reversed(STAGES[release]):
            freeze(old, stage)
            # A frozen worker may still be handed one message, which is then lost with it.
            in_flight += [old.submit(fresh(letter), letter.name) for _ in range(2)]
            until(lambda stage=stage: empty_redis.llen(f"inkroute:{stage}:live"), f"mail to wait for {stage}")
        processes = psutil.Process(old.up.process.pid).children(recursive=True)
        for process in (old.up.process, *processes):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        wait_until_gone(processes)

    with RunningStack(home, **settings) as new:
        for document in new.wait(in_flight):
            assert (document["route"]["to"], document["revision"]) == ("legal", 1), document
        for before in finished:
            after = new.read(before["id"])
            assert (after["status"], after["route"]["to"]) == (before["status"], before["route"]["to"])
            assert new.http.get(f"/v1/documents/{before['id']}/original").is_success
        routed = {finished[0]["id"], *in_flight}
        until(lambda: {file.stem for file in home.glob("delivered/*.json")} == routed, "every delivery")
        until(lambda: not mail_in_redis(new), "Redis to be empty")
        new.run("reindex").check_returncode()  # for mail that was routed before any text was read
        search = "/v1/search/words?words=riverside&top=100"
        until(lambda: {hit["id"] for hit in new.http.get(search).json()["hits"]} == routed, "the index")
        assert new.metric("inkroute_step_errors_total") == 0


_LEAVE_HALF_READ = """
import pathlib, sys
from inkroute.mailroom import deciding, local, running, submission, teaching
from inkroute.mailroom.services import Services
from inkroute.settings import Settings

services, mail = Services(Settings.load()), pathlib.Path(sys.argv[1])
rules = "rules: [{when: {addressee: nobody}, to: a}, {when: {text: riverside}, to: b}]"
deciding.save_rules(services, rules, "-")
local.ingest(services, mail / "06-reminder.tif", "waiting", "-")
teaching.add_sender(services, "Brightfen", [mail / "02-invoice.png"], "-", to="accounts")
steps, readings = submission.submit(services, mail / "01-contract.pdf", "half read", actor="-").steps, 0
while (readings := readings + (steps[0].stage == "text")) < 2:
    steps += running.run(services, steps.pop(0)).follow
"""


def test_a_page_that_was_half_read_and_a_change_that_was_pending_are_taken_up(on_each_database, demo):
    settings = on_each_database
    given = {"INKROUTE_DATABASE_URL": settings.database_url} if settings.database_url else {}
    environment = environment_for(settings.home, PYTHONPATH=releases.code_of("d381ae0"), **given)
    subprocess.run([sys.executable, "-P", "-c", _LEAVE_HALF_READ, demo / "mail"], env=environment, check=True)

    with closing(Services(settings)) as services:
        desk = Desk(services, demo)
        (id_,) = (row.document_id for row in desk.rows("steps") if row.stage == "text")
        (page,) = (row for row in desk.rows("pages") if row.document_id == id_)
        assert page.text["lines"] and not page.is_read
        local.finish(services, id_, background=True)
        upkeep.catch_up(services)
        routes = {row.source: row.destination for row in desk.rows("documents")}
        assert routes == {"half read": "b", "waiting": "accounts"}
        assert [hit.id for hit in search_words(services, "riverside")] == [id_]
