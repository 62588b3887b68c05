from contextlib import closing
from dataclasses import replace

from inkroute.mailroom import analysis
from inkroute.mailroom.flow import local
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES, Stage
from inkroute.values import Candidate, MatchResult

TOY = MatchResult(Candidate("toy", 1.0), (Candidate("toy", 1.0),))


def name_every_signature(_context, page):
    for mark in page.marks:
        if mark.found.kind == "signature":
            mark.match = TOY


def test_a_new_stage_needs_one_table_entry_and_one_function(monkeypatch, tmp_path, demo):
    toy = Stage("toy", "Names every signature", 9499, f"{__name__}:name_every_signature")
    monkeypatch.setitem(STAGES, "toy", toy)
    monkeypatch.setitem(STAGES, "signature", replace(STAGES["signature"], successors=("toy",)))
    letter = demo / "mail" / "01-contract.pdf"

    with closing(Services(Settings(home=tmp_path))) as services:
        analysed = analysis.analyze(services, letter, "a").pages
        stored = local.ingest(services, letter, "a", "test").pages

    assert {mark.naming for page in analysed for mark in page.marks if mark.kind == "signature"} == {TOY}
    assert stored == analysed


def test_every_function_and_successor_in_the_table_exists():
    for stage in STAGES.values():
        assert callable(stage.load_function())
        assert set(stage.successors) <= STAGES.keys()
