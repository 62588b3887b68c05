from dataclasses import replace

import pytest

from inkroute.catalog.mail import documents
from inkroute.errors import NotFoundError
from inkroute.mailroom.archive import erasing, images, mark_search
from inkroute.mailroom.flow import step_runner
from inkroute.mailroom.review import reviewing
from inkroute.pipeline import pages
from tests.mailroom.desk import DELIVERY, REMINDER, enrol_mark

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
    waiting = desk.ingest(DELIVERY).document.id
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
