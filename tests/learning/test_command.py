from contextlib import closing

import pytest

from inkroute.catalog.directory import learnt
from inkroute.catalog.mail import lifecycle
from inkroute.mailroom.flow import local
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.results import Route
from tests.cli.running import inkroute
from tests.cli.running import lines as run
from tests.learning.sorted_mail import TOPICS, lines, typed


def test_sorted_folders_route_new_mail_until_that_is_rolled_back_or_switched_off(tmp_path):
    for topic in TOPICS:
        (folder := tmp_path / "sorted" / topic.title()).mkdir(parents=True)
        for seed in range(5):
            (folder / f"{seed}.pdf").write_bytes(typed(lines(topic, seed)))
    (new := tmp_path / "new.pdf").write_bytes(typed([*lines("accounts", 50)[:5], TOPICS["accounts"][:60]]))

    def route():
        return run("analyze", new)[0]["route"]

    assert (run("ingest", new)[0]["status"], route()["suggested"]) == ("review", None)
    (strict,) = run("learn", tmp_path / "sorted")
    assert (strict["report"]["departments"], strict["report"]["delivered"]) == (dict.fromkeys(TOPICS, 5), 0)
    assert (route()["to"], route()["suggested"]) == ("review", "accounts")

    inkroute("learn", "--precision", 0.8)
    assert route()["to"] == "accounts"
    assert run("ingest", new)[0]["status"] == "routed"  # the one that was waiting
    # What it routed itself is not learnt from.
    assert run("learn")[0]["report"]["documents"] == 10

    assert [run("learn", "--rollback")[0]["version"] for _ in range(2)] == [2, 1]
    assert route()["to"] == "review"
    inkroute("learn", "--off")
    assert route()["suggested"] is None
    inkroute("learn", "--forget")
    assert run("learn", "--status") == []


def test_a_bad_file_is_reported_and_the_rest_is_learnt(tmp_path):
    (folder := tmp_path / "sorted" / "legal").mkdir(parents=True)
    (folder / "good.pdf").write_bytes(typed(lines("accounts", 0)))
    (folder / "bad.pdf").write_bytes(b"not a scan")
    bad, version = run("learn", tmp_path / "sorted", status=1)
    assert (bad["source"], version["report"]["documents"]) == (str(folder / "bad.pdf"), 1)


@pytest.fixture
def services(on_each_database):
    with closing(Services(on_each_database)) as opened:
        yield opened


def test_no_error_rate_is_claimed_where_nothing_would_be_delivered(tmp_path):
    for topic in list(TOPICS)[:2]:
        (folder := tmp_path / "sorted" / topic).mkdir(parents=True)
        (folder / "1.pdf").write_bytes(typed(lines(topic, 1)))
    assert "none delivered" in inkroute("learn", tmp_path / "sorted").stdout


def test_reviewers_decisions_are_learnt_as_they_come_but_only_once_someone_has_asked(services):
    def decide(seed):
        mail = local.ingest(services, typed(lines("accounts", seed)), "a.pdf", "test")
        with services.catalog.writing() as db:
            lifecycle.decide(db, mail.document.id, Route("accounts", None, ()), 0, "ann")

    decide(0)
    assert learning.refresh(services) is None
    assert learning.learn(services, "ann").report["documents"] == 1
    assert learning.refresh(services) is None
    decide(1)
    assert learning.refresh(services).report["documents"] == 2

    learning.roll_back(services, "ann")
    decide(2)
    assert learning.refresh(services) is None
    with services.catalog.reading() as db:
        assert learnt.in_force(db).version == 1
