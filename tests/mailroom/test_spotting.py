"""A mark that the detector is not sure of."""

from dataclasses import replace

import pytest

from inkroute.detection.learned import LearnedDetector
from inkroute.mailroom import analysis, discovery, searching, upkeep, views
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER


@pytest.fixture(autouse=True)
def faint(monkeypatch):
    """The kinds that are only ever weak detections. A test may change them."""
    examine, kinds = LearnedDetector.examine, {"seal"}

    def unsure(detector, pixels, min_score=None, weak=frozenset()):
        findings = examine(detector, pixels, min_score)
        found = [replace(each, weak=each.kind in kinds) for each in findings.marks]
        return replace(findings, marks=[each for each in found if not each.weak or each.kind in weak])

    monkeypatch.setattr(LearnedDetector, "examine", unsure)
    return kinds


def seals(pages):
    return [mark.naming.match.name for page in pages for mark in page.marks if mark.kind == "seal"]


def test_it_is_reported_only_once_the_gallery_confirms_it_but_a_search_finds_it(desk):
    desk.enrol("seal", "dunmarrow")
    stored = desk.ingest(DELIVERY)
    assert seals(stored.pages) == []
    assert searching.search(desk.services, "seal", desk.crop("seal", "corvane"))[0].id == stored.document.id

    desk.enrol("seal", "corvane")
    upkeep.catch_up(desk.services)
    assert seals(analysis.analyze(desk.services, desk.letter(DELIVERY), "a").pages) == ["corvane"]
    assert seals(views.read(desk.services, stored.document.id).pages) == ["corvane"]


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
    (logo,) = (mark for mark in views.read(desk.services, doubtful).marks if mark.kind == "logo")
    assert logo.naming.match.name == "brightfen"


def test_weak_detections_alone_make_no_group(desk, faint):
    desk.ingest(DELIVERY)
    faint.add("logo")
    for name in (INVOICE, REMINDER):
        desk.ingest(name)
    assert discovery.regroup(desk.services, "logo") == 1
    assert discovery.unnamed_groups(desk.services, "logo") == []
