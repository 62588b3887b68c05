"""A seal that the detector is not sure of."""

from dataclasses import replace

import pytest

from inkroute.detection.learned import LearnedDetector
from inkroute.mailroom import analysis, searching, upkeep, views
from tests.mailroom.desk import DELIVERY


@pytest.fixture(autouse=True)
def faint_seals(monkeypatch):
    examine = LearnedDetector.examine

    def unsure_of_seals(detector, pixels, min_score=None, weak=frozenset()):
        findings = examine(detector, pixels, min_score)
        found = [replace(each, weak=each.kind == "seal") for each in findings.marks]
        return replace(findings, marks=[each for each in found if not each.weak or each.kind in weak])

    monkeypatch.setattr(LearnedDetector, "examine", unsure_of_seals)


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
