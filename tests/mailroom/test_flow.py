import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from inkroute.catalog.mail.steps import claim
from inkroute.detection.learned import LearnedDetector
from inkroute.errors import BacklogError, ConflictError, InputError, UnavailableError
from inkroute.mailroom import analysis
from inkroute.mailroom.flow import local, step_runner, submission, upkeep
from inkroute.mailroom.flow.leases import Leases
from tests.mailroom.desk import DELIVERY, REMINDER


def test_a_long_document_is_spread_over_steps_and_comes_out_as_analyze_has_it(desk):
    for kind, name in (("logo", "brightfen"), ("seal", "corvane"), ("signature", "kenji-holloway")):
        desk.enrol(kind, name)
    desk.set_rules()
    data = desk.long_letter(blank_pages=4)

    receipt = submission.submit(desk.services, data, "long.tif", actor="test")
    assert [(step.first_page, step.last_page) for step in receipt.steps] == [(1, 4), (5, 6)]
    stored, analysed = (
        local.ingest(desk.services, data, "long.tif", "test"),
        analysis.analyze(desk.services, data, "long.tif"),
    )
    assert (stored.pages, stored.document.route) == (analysed.pages, analysed.route)
    assert {mark.kind for mark in stored.marks if mark.naming.candidates} == {"logo", "seal", "signature"}
    assert desk.rows("steps") == [] and len(desk.rows("page_words")) == 6


def test_every_step_asked_for_three_times_at_once_gives_one_decision(desk):
    desk.enrol("logo", "brightfen")
    desk.enrol("signature", "kenji-holloway")
    desk.set_rules()
    letter = desk.long_letter(blank_pages=3)
    receipt = submission.submit(desk.services, letter, "long.tif", actor="test", split="none")
    waiting, asked = receipt.steps, []
    with ThreadPoolExecutor(6) as pool:
        while waiting:
            asked += waiting
            outcomes = pool.map(lambda step: step_runner.run(desk.services, step), waiting * 3)
            waiting = [step for outcome in outcomes for step in outcome.follow]

    assert [step.stage for step in asked].count("routing") == 1
    assert [step_runner.run(desk.services, step).attempt for step in asked] == [0] * len(asked)
    assert desk.document(receipt.document.id).revision == 1
    assert [row.destination for row in desk.rows("deliveries")] == ["accounts"]


def test_the_same_bytes_sent_at_once_are_one_document_and_one_object(desk):
    with ThreadPoolExecutor(4) as pool:
        receipts = list(pool.map(lambda _: desk.submit(), range(4)))
    assert len({receipt.document.id for receipt in receipts}) == len(desk.objects()) == 1
    assert sorted(len(receipt.steps) for receipt in receipts) == [0, 0, 0, 1]


def test_an_idempotency_key_on_other_mail_stores_nothing(desk):
    first = desk.submit(idempotency_key="k")
    assert desk.submit(idempotency_key="k").document.id == first.document.id
    for other in ({"name": DELIVERY}, {"metadata": {"desk": "4"}}):
        with pytest.raises(ConflictError):
            desk.submit(idempotency_key="k", **other)
    assert len(desk.rows("documents")) == len(desk.objects()) == 1


def test_a_full_bulk_backlog_refuses_only_new_bulk_mail(desk):
    desk.services.settings = replace(desk.services.settings, backlog_limit=1)
    desk.submit(bulk=True)
    with pytest.raises(BacklogError):
        desk.submit(DELIVERY, bulk=True)
    assert not desk.submit(bulk=True).new
    assert desk.submit(DELIVERY).new


def test_what_cannot_be_mail_is_refused_before_anything_is_stored(desk):
    with pytest.raises(InputError):
        submission.submit(desk.services, b"not a scan", "a.pdf", actor="test")
    with pytest.raises(InputError, match="metadata"):
        desk.submit(metadata={"pages": 3})
    assert desk.rows("documents") == desk.objects() == []


def test_a_store_outage_uses_up_no_attempt(desk):
    (step,) = desk.submit().steps
    folder, aside = desk.services.settings.home / "objects", desk.services.settings.home / "aside"
    folder.rename(aside)
    folder.touch()
    for _ in range(desk.services.settings.max_attempts + 1):
        with pytest.raises(UnavailableError):
            step_runner.run(desk.services, step)
        assert upkeep.stalled(desk.services, {}) == [step]
    folder.unlink()
    aside.rename(folder)
    assert step_runner.run(desk.services, step).attempt == 1


def test_a_step_that_keeps_killing_its_worker_fails_the_document_until_it_is_retried(desk, monkeypatch):
    def die(*_, **__):
        raise SystemExit  # as with a kill, nothing is recorded

    receipt = desk.submit()
    (step,), id_ = receipt.steps, receipt.document.id
    with monkeypatch.context() as patch:
        patch.setattr(LearnedDetector, "detect", die)
        for _ in range(desk.services.settings.max_attempts):
            with pytest.raises(SystemExit):
                step_runner.run(desk.services, step)
            desk.update("steps", lease_until=0)
            assert upkeep.stalled(desk.services, {}) == [step]
        assert step_runner.run(desk.services, step).error.code == "gave_up"
    assert (desk.document(id_).status, desk.rows("steps")) == ("failed", [])

    desk.run_until(None, submission.retry(desk.services, id_, "test"))
    assert (desk.document(id_).status, desk.document(id_).error) == ("review", None)
    with pytest.raises(ConflictError):
        submission.retry(desk.services, id_, "test")


@pytest.mark.parametrize(("error", "code"), [(MemoryError, "out_of_memory"), (IndexError, "gave_up")])
def test_an_error_in_a_stage_ends_as_a_failed_document(desk, monkeypatch, error, code):
    def break_down(*_, **__):
        raise error

    monkeypatch.setattr(LearnedDetector, "detect", break_down)
    assert desk.ingest(REMINDER).document.error["code"] == code


def test_a_slow_step_keeps_its_lease(desk, monkeypatch):
    desk.services.leases = Leases(desk.services.catalog, 1)
    leases = set()

    def wait_for_a_renewal(*_, **__):
        for _ in range(600):
            leases.add(desk.rows("steps")[0].lease_until)
            if len(leases) > 1:
                break
            threading.Event().wait(0.1)
        return []

    monkeypatch.setattr(LearnedDetector, "detect", wait_for_a_renewal)
    assert [step.stage for step in step_runner.run(desk.services, *desk.submit().steps).follow] == ["routing"]
    assert len(leases) == 2


def test_with_default_settings_a_dead_workers_step_is_done_by_another_after_half_a_minute(desk):
    (step,) = desk.submit().steps
    with desk.services.catalog.writing() as db:
        claim(db, step, desk.services.settings.lease_seconds)
    assert not step_runner.run(desk.services, step).follow
    (held,) = desk.rows("steps")
    desk.update("steps", lease_until=held.lease_until - 30)
    assert upkeep.stalled(desk.services, {}) == [step]
    local.finish(desk.services, step.document_id)
    assert desk.document(step.document_id).status == "review"


def test_an_erasure_that_fails_holds_up_no_other_upkeep(desk, monkeypatch):
    refitted = []
    monkeypatch.setattr(upkeep.erasing, "sweep", lambda _: 1 / 0)
    monkeypatch.setattr(upkeep.learning, "refresh", refitted.append)
    with pytest.raises(ZeroDivisionError):
        upkeep.tidy_up(desk.services)
    assert refitted == [desk.services]
