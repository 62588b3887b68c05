"""A mark that the detector is not sure of."""

from dataclasses import replace

import pytest

from inkroute.detection.learned import LearnedDetector
from inkroute.mailroom import analysis
from inkroute.mailroom.archive import mark_search, reindexing, stored_mail, weak_marks
from inkroute.mailroom.directory import discovery
from inkroute.mailroom.flow import local, upkeep
from inkroute.storage import keys
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER


@pytest.fixture(autouse=True)
def faint(monkeypatch):
    """The kinds that are only ever weak detections. A test may change them."""
    detect, kinds = LearnedDetector.detect, {"seal"}

    def unsure(detector, pixels, min_score=None, weak=frozenset()):
        found = [replace(each, weak=each.kind in kinds) for each in detect(detector, pixels, min_score)]
        return [each for each in found if not each.weak or each.kind in weak]

    monkeypatch.setattr(LearnedDetector, "detect", unsure)
    return kinds


def seals(pages):
    return [mark.naming.match.name for page in pages for mark in page.marks if mark.kind == "seal"]


def test_it_is_reported_only_once_the_gallery_confirms_it_but_a_search_finds_it(desk):
    desk.enrol("seal", "dunmarrow")
    stored = desk.ingest(DELIVERY)
    assert seals(stored.pages) == []
    assert mark_search.search(desk.services, "seal", desk.crop("seal", "corvane"))[0].id == stored.document.id

    desk.enrol("seal", "corvane")
    upkeep.catch_up(desk.services)
    assert seals(analysis.analyze(desk.services, desk.letter(DELIVERY), "a").pages) == ["corvane"]
    assert seals(stored_mail.read(desk.services, stored.document.id).pages) == ["corvane"]


def test_it_joins_the_group_of_a_reported_mark_and_is_named_with_it(desk, faint):
    faint.add("logo")
    doubtful = desk.ingest(INVOICE).document.id
    faint.remove("logo")
    sure = desk.ingest(REMINDER).document.id
    assert discovery.regroup(desk.services, "logo") == 1
    (group,) = discovery.unnamed_groups(desk.services, "logo")
    assert [member.document_id for member in group.members] == [sure, doubtful]

    discovery.name_group(desk.services, group.id, "brightfen", "test")
    upkeep.catch_up(desk.services)
    (logo,) = (mark for mark in stored_mail.read(desk.services, doubtful).marks if mark.kind == "logo")
    assert logo.naming.match.name == "brightfen"


def test_weak_detections_alone_make_no_group(desk, faint):
    desk.ingest(DELIVERY)
    faint.add("logo")
    for name in (INVOICE, REMINDER):
        desk.ingest(name)
    assert discovery.regroup(desk.services, "logo") == 1
    assert discovery.unnamed_groups(desk.services, "logo") == []


def undescribed(desk):
    described = {row.mark_id for row in desk.rows("mark_vectors")}
    return [row.kind for row in desk.rows("marks") if row.id not in described]


def test_it_is_not_described_until_its_kind_is_enrolled(desk):
    id_ = desk.ingest(DELIVERY).document.id
    desk.enrol("logo", "brightfen")
    upkeep.catch_up(desk.services)
    assert undescribed(desk) == ["seal"]

    desk.enrol("seal", "corvane")
    upkeep.catch_up(desk.services)
    assert seals(stored_mail.read(desk.services, id_).pages) == ["corvane"]


def test_it_meets_a_first_sample_that_is_enrolled_while_its_mail_is_in_flight(desk):
    receipt = desk.submit(DELIVERY)
    routing = desk.run_until("routing", receipt.steps)
    desk.enrol("seal", "corvane")
    upkeep.catch_up(desk.services)
    desk.run_until(None, routing)
    assert seals(stored_mail.read(desk.services, receipt.document.id).pages) == ["corvane"]


def test_a_search_says_what_it_had_no_time_for_and_later_mail_is_described_at_once(desk, monkeypatch):
    monkeypatch.setattr(weak_marks, "_MOST_AT_ONCE", 1)
    letter, crop = desk.letter(DELIVERY).read_bytes(), desk.crop("seal", "corvane")

    def ingest(copy):
        local.ingest(desk.services, letter + bytes(copy), "a", "test")

    ingest(1), ingest(2)
    assert reindexing.reindex_warning(desk.services, "seal") is None
    assert len(mark_search.search(desk.services, "seal", crop)) == 1
    assert "1 faint seals are left out" in reindexing.reindex_warning(desk.services, "seal")
    ingest(3)
    assert undescribed(desk) == ["seal"]
    upkeep.tidy_up(desk.services)
    assert undescribed(desk) == [] and reindexing.reindex_warning(desk.services, "seal") is None


def test_one_whose_original_is_lost_is_tried_only_once(desk):
    desk.services.store.erase(keys.prefix(desk.ingest(DELIVERY).document.id))
    assert list(reindexing.reindex(desk.services, "seal")) == [False]
    assert list(reindexing.reindex(desk.services, "seal")) == []
