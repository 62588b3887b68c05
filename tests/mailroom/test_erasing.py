from contextlib import suppress
from dataclasses import replace

import pytest

from inkroute.catalog.directory import learnt, sender_names, senders
from inkroute.catalog.mail import documents, found_references, parts
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import erasures
from inkroute.errors import NotFoundError, SetupError
from inkroute.learning.model import Learnt
from inkroute.mailroom.archive import erasing, images, mark_search, unlearning
from inkroute.mailroom.flow import local, step_runner
from inkroute.mailroom.records import person_requests, person_search
from inkroute.mailroom.review import cutting, reviewing
from inkroute.pipeline import pages
from inkroute.results import Reference
from inkroute.senders.records import Clue
from tests.catalog.rows import add_document
from tests.mailroom.desk import DELIVERY, REMINDER, enrol_mark
from tests.planted import WORD, joined, letter, places

DERIVED = ("documents", "pages", "marks", "mark_vectors", "mark_descriptors", "deliveries", "steps")
GALLERY = ("samples", "sample_crops", "sample_descriptors")


def routed_and_enrolled(desk):
    desk.set_rules()
    mail = desk.ingest(REMINDER)
    enrol_mark(desk.services, mail.marks[0], "someone")
    return reviewing.review(desk.services, mail.document.id, "ann", to="legal").id


def test_deleting_leaves_no_object_row_hit_or_sample(desk):
    id_ = routed_and_enrolled(desk)
    assert images.page(desk.services, id_, 1).startswith(b"\x89PNG")

    erasing.delete(desk.services, id_, "ann")

    assert desk.objects() == [row for table in DERIVED + GALLERY for row in desk.rows(table)] == []
    assert mark_search.search(desk.services, "logo", desk.crop("logo", "brightfen")) == []
    assert REMINDER not in str(desk.rows("audit"))
    with pytest.raises(NotFoundError):
        images.page(desk.services, id_, 1)


def test_retention_takes_only_delivered_mail_and_keeps_its_samples(desk):
    desk.services.settings = replace(desk.services.settings, retention_days=30)
    routed_and_enrolled(desk)
    waiting = local.ingest(desk.services, letter("Dear Sir,"), "a.pdf", "test").document.id
    desk.update("deliveries", state="delivered")
    assert erasing.expire(desk.services) == 0

    desk.update("documents", finished_at=0)
    assert erasing.expire(desk.services) == 1
    assert [row.id for row in desk.rows("documents")] == [waiting]
    assert [row.document_id for row in desk.rows("samples")] == [None]


def test_a_step_in_flight_leaves_nothing_of_deleted_mail(desk, monkeypatch):
    (step,), detect = desk.submit().steps, pages.detect_marks

    def delete_then_detect(*arguments):
        erasing.delete(desk.services, step.document_id, "ann")
        return detect(*arguments)

    monkeypatch.setattr(pages, "detect_marks", delete_then_detect)
    assert step_runner.run(desk.services, step).follow == desk.objects() == desk.rows("marks") == []


def crash(*_, **__):
    raise SystemExit


def test_a_delete_cut_short_is_finished_by_the_sweep(desk, monkeypatch):
    id_ = desk.submit().document.id
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(desk.services.store, "erase", crash)
        erasing.delete(desk.services, id_, "ann")
    assert desk.objects()
    assert (erasing.sweep(desk.services), erasing.sweep(desk.services), desk.objects()) == (1, 0, [])


def test_an_upload_cut_short_is_swept_but_accepted_mail_is_not(desk, monkeypatch):
    kept = desk.submit(DELIVERY).document.id
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(documents, "add", crash)
        desk.submit()
    desk.update("erasures", due_at=0, until=0)
    assert erasing.sweep(desk.services) == 1
    assert [path.parent.name for path in desk.objects()] == [kept]
    assert desk.rows("erasures") == []


def test_objects_that_cannot_be_erased_hold_up_no_others_however_many_they_are(desk, monkeypatch):
    def erase(prefix):
        if "locked" in prefix:
            raise SetupError("store_keeps_versions", "It is locked.")

    monkeypatch.setattr(desk.services.store, "erase", erase)
    monkeypatch.setattr(erasing, "_AT_ONCE", 1)
    with desk.services.catalog.writing() as db:
        for id_ in ("locked", "unhindered"):
            erasures.add(db, id_, at_once=True)
    for _ in range(40):  # each sweep has an even chance
        with suppress(SetupError):
            erasing.sweep(desk.services)
    with desk.services.catalog.reading() as db:
        assert list(erasures.due(db, 2)) == ["locked"]


def test_what_a_part_taught_is_erased_with_its_stack_after_another_cut(desk):
    file = joined(letter("Dear Sir,"), letter("Dear Madam,"), letter("Yours faithfully"))
    stack = local.ingest(desk.services, file, "stack.pdf", "test").document.id

    def cut(*pages):
        replaced = [row.document_id for row in desk.rows("parts") if row.document_id]
        cutting.cut(desk.services, stack, "ann", pages, replaces=replaced)
        while waiting := desk.rows("steps"):
            step_runner.run(desk.services, Step(*waiting[0][:5]))

    cut([1], [2, 3])
    with desk.services.catalog.writing() as db:
        sender, first = senders.add(db, "Corvane", False, "ann"), parts.documents_of(db, stack)[0]
        senders.add_clues(db, sender, [Clue("name", WORD)], "ann", first.id)
    cut([1, 2], [3])
    erasing.delete(desk.services, stack, "ann")
    assert places(desk.services) == set()


def test_a_removed_sender_leaves_what_was_learnt_under_an_earlier_name_too(desk):
    def learn(db, *names):
        learnt.add(db, Learnt({name: {} for name in names}, None).to_bytes(), {}, {}, 0, "ann")

    with desk.services.catalog.writing() as db:
        sender, _ = (senders.add(db, name, False, "ann") for name in (WORD, "Other"))
        learn(db, WORD, "Other")
        sender_names.rename(db, sender, "Corvane", "ann")
        learn(db, "Corvane", "Other")
        sender_names.remove(db, senders.get(db, "Corvane"), "ann")
    unlearning.catch_up(desk.services)
    assert [list(Learnt.from_bytes(row.model).habits) for row in desk.rows("learnt")] == [["Other"]] * 2


def erase_person(desk, name):
    keys = [item.key for item in person_search.find(desk.services, name, "ann").items]
    assert list(person_requests.erase(desk.services, name, keys, "ann").erased) == keys != []


def test_common_evidence_that_was_restored_is_erased_on_request(desk):
    with desk.services.catalog.writing() as db:
        senders.add_clues(db, None, [Clue("name", f"Anne {WORD}")], "ann", standing="common")
        senders.remove_clue(db, None, senders.clues_of(db, None)[0].id, "ann")
    erase_person(desk, f"Anne {WORD}")
    assert places(desk.services) == set()


def test_a_name_in_two_details_of_a_quoted_reference_is_erased_on_request(desk):
    with desk.services.catalog.writing() as db:
        details = {"first": "Anne", "last": WORD, "town": "Hull"}
        found_references.replace(db, add_document(db), [Reference("CL-1", "legal", details, None, None)])
    erase_person(desk, f"Anne {WORD}")
    assert desk.rows("found_references")[0].details == {
        "first": "(erased)",
        "last": "(erased)",
        "town": "Hull",
    }
