"""What each release stored still opens, whole, and is as useful as it was.

`homes/<commit>.zip` is a home made by that commit from the demo: its rules, corvane's three marks,
the delivery note (routed) and the reminder (in review), both with the metadata `tray: north`.
"""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from inkroute import Mailroom
from inkroute.mailroom.archive import mark_search, reindexing
from inkroute.mailroom.directory import discovery
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.storage import keys
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER, Desk

pytestmark = pytest.mark.filterwarnings("error:.*inkroute reindex")

HOMES = Path(__file__).with_name("homes")
ENROLLED = {"logo": "corvane", "seal": "corvane", "signature": "sofia-lindqvist"}


@pytest.fixture(params=sorted(HOMES.glob("*.zip")), ids=lambda path: path.stem)
def desk(request, demo):
    settings = Settings.load()
    shutil.unpack_archive(request.param, settings.home)
    with closing(Services(settings)) as services:
        yield Desk(services, demo)


def destinations(desk):
    return {row.source: row.destination for row in desk.rows("documents")}


def test_the_mail_keeps_its_decisions_marks_and_originals(desk):
    assert destinations(desk) == {DELIVERY: "logistics", REMINDER: "review"}
    assert {row.kind: row.match_name for row in desk.rows("marks") if row.match_name} == ENROLLED
    for row in desk.rows("documents"):
        assert desk.document(row.id).metadata == {"filename": row.source, "tray": "north"}
        assert desk.services.store.get(keys.original(row.id)).startswith(b"II*")


@pytest.mark.parametrize(("kind", "name"), ENROLLED.items())
def test_a_sample_still_matches_and_finds_its_mail(desk, kind, name):
    crop = desk.demo / "gallery" / kind / name / "1.png"
    with Mailroom() as mailroom:
        assert mailroom.match(kind, crop).match.name == name
        best = mailroom.search(kind, crop)[0]
    assert best.source == DELIVERY
    assert best.score > 0.9


def test_mail_in_review_is_routed_once_its_sender_is_enrolled(desk):
    with Mailroom() as mailroom:
        mailroom.enrol("logo", "brightfen", desk.demo / "gallery/logo/brightfen/1.png")
    assert destinations(desk)[REMINDER] == "accounts"


def test_a_gallery_name_has_become_a_sender(desk):
    senders = desk.services.senders.current()
    assert {name: senders.kinds(name) for name in senders.names} == {
        "corvane": {"logo", "seal"},
        "sofia-lindqvist": {"signature"},
    }


def test_discovery_groups_an_old_mark_with_a_new_one(desk):
    desk.ingest(INVOICE)
    discovery.regroup(desk.services, "logo")
    (group,) = discovery.unnamed_groups(desk.services, "logo")
    assert {member.source for member in group.members} == {INVOICE, REMINDER}


@pytest.mark.parametrize("desk", [HOMES / "2e83fa6.zip"], indirect=True, ids=["older-models"])
def test_a_large_archive_waits_for_reindex_and_says_so(desk, monkeypatch):
    monkeypatch.setattr(reindexing, "_MOST_UPGRADED", 1)
    crop = desk.crop("logo", "corvane")
    assert mark_search.search(desk.services, "logo", crop) == []
    assert "2 logos are left out" in reindexing.reindex_warning(desk.services, "logo")
    assert list(reindexing.reindex(desk.services, "logo")) == [True, True]
    assert mark_search.search(desk.services, "logo", crop)[0].source == DELIVERY
