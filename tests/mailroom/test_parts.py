from dataclasses import replace

import numpy as np
import pytest
import sqlalchemy as sa

from inkroute.catalog.schema.mail import documents
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.analysis import analyze
from inkroute.mailroom.archive import erasing, images, stored_mail
from inkroute.mailroom.flow import local, parts, step_runner, submission
from inkroute.mailroom.review import cutting
from inkroute.names import PARTS
from inkroute.pages import read_pages
from inkroute.splitting.printing import draw_sheet
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.splitting.stacks import BLANK, SEPARATOR, as_tiff, stack, typed

ROWS = documents.c
SHEETS = (REMINDER, BLANK, INVOICE, SEPARATOR, DELIVERY)


def submit(desk, *names, split="separators", **options):
    file = stack(desk.demo, *(names or SHEETS))
    return submission.submit(desk.services, file, "tray/scan.tif", actor="test", split=split, **options)


def finish(desk):
    while waiting := [step for step in desk.rows("steps") if step.stage != "indexing"]:
        local.finish(desk.services, waiting[0].document_id)


def cut_stack(desk, *names, **options):
    id_ = submit(desk, *names, **options).document.id
    finish(desk)
    return id_, parts_of(desk, id_)


def parts_of(desk, id_):
    with desk.services.catalog.reading() as db:
        return parts.of_file(db, id_)


def pages_of(desk, id_):
    return [part.pages for part in parts_of(desk, id_)]


def marks_of(mail):
    return [[(mark.kind, mark.box, mark.naming.match) for mark in page.marks] for page in mail.pages]


def test_each_part_is_a_document_with_its_own_pdf_and_the_stack_is_kept(desk):
    desk.set_rules()
    desk.enrol("logo", "brightfen")
    id_, (first, second) = cut_stack(desk, metadata={"site": "north"})
    assert (first.pages, second.pages) == ((1, 3), (5,))
    assert (desk.document(id_).route.to, first.route.to, second.route.to) == (PARTS, "accounts", "review")
    assert [row.document_id for row in desk.rows("deliveries") if row.destination == "accounts"] == [first.id]

    part, file = desk.document(first.id), stack(desk.demo, *SHEETS)
    assert (part.source, part.file_id, part.metadata["site"]) == ("tray/scan-p1-3.pdf", id_, "north")
    assert images.original(desk.services, id_) == file
    scanned = list(read_pages(file))
    for page, number in zip(read_pages(images.original(desk.services, first.id)), (1, 3), strict=True):
        assert np.array_equal(page.pixels, scanned[number - 1].pixels)

    stored, analysed = (
        stored_mail.read(desk.services, id_),
        analyze(desk.services, file, "", split="separators"),
    )
    assert marks_of(stored) == marks_of(analysed)
    assert len(desk.rows("marks")) >= 3
    assert id_ not in {mark.document_id for mark in desk.rows("marks")}


def test_a_part_starts_at_routing_and_equal_parts_are_two_documents(desk):
    (step,) = desk.run_until("routing", submit(desk, REMINDER, SEPARATOR, REMINDER).steps)
    follow = step_runner.run(desk.services, step).follow
    assert [each.stage for each in follow] == ["routing"] * 2
    assert len({each.document_id for each in follow}) == 2


@pytest.mark.parametrize("deaths", [1, 4])
def test_every_page_keeps_its_place_when_storing_stops_half_way(desk, monkeypatch, deaths):
    """Four deaths fail the stack, which is then retried."""
    monkeypatch.setattr(parts, "_PAGES_A_BATCH", 1)
    receipt = submit(desk)
    id_, (step,) = receipt.document.id, desk.run_until("routing", receipt.steps)
    step_runner.run(desk.services, step)
    first, pending = parts_of(desk, id_)
    assert first.id and not pending.id and desk.document(id_).status == "processing"

    with monkeypatch.context() as broken:
        broken.setattr(parts.parts, "hand_over", lambda *_: 1 / 0)
        for _ in range(deaths):
            with pytest.raises(ZeroDivisionError):
                step_runner.run(desk.services, step)
    if deaths == desk.services.settings.max_attempts:
        submission.retry(desk.services, id_, "test")
    finish(desk)
    assert pages_of(desk, id_) == [(1, 3), (5,)] and parts_of(desk, id_)[0].id == first.id
    assert len(desk.rows("documents")) == 3

    desk.update("erasures", due_at=0)
    assert erasing.sweep(desk.services) == deaths
    assert {path.parent.name for path in desk.objects()} == {row.id for row in desk.rows("documents")}


def test_deleting_a_stack_deletes_its_parts_and_the_last_part_takes_the_stack(desk):
    erasing.delete(desk.services, cut_stack(desk)[0], "test")
    assert not desk.rows("documents") and not desk.objects()

    id_, (first, second) = cut_stack(desk)
    erasing.delete(desk.services, first.id, "test")
    assert [(part.pages, part.id) for part in parts_of(desk, id_)] == [((1, 3), None), ((5,), second.id)]
    erasing.delete(desk.services, second.id, "test")
    assert not desk.rows("documents") and not desk.objects()


def test_a_stack_outlives_the_retention_time_while_a_part_waits(desk):
    desk.services.settings = replace(desk.services.settings, retention_days=1)
    cut_stack(desk)
    desk.update("documents", finished_at=0)
    assert erasing.expire(desk.services) == 0
    desk.update(
        "documents", status="routed", destination=sa.case((ROWS.file_id.is_(None), PARTS), else_="legal")
    )
    desk.update("deliveries", state="delivered")
    erasing.expire(desk.services)
    assert not desk.rows("documents")


def test_a_person_moves_a_cut_and_the_marks_follow(desk):
    id_, old = cut_stack(desk)
    before = marks_of(stored_mail.read(desk.services, id_))
    cutting.cut(desk.services, id_, "ann", [[1], [3, 5]], replaces=[part.id for part in old])
    finish(desk)
    new = parts_of(desk, id_)
    assert [(part.pages, part.sure) for part in new] == [((1,), True), ((3, 5), True)]
    assert {row.id for row in desk.rows("documents")} == {id_, new[0].id, new[1].id}
    assert marks_of(stored_mail.read(desk.services, id_)) == before
    with pytest.raises(ConflictError, match="changed"):
        cutting.cut(desk.services, id_, "bob", [[1, 3, 5]], replaces=[part.id for part in old])


def test_confirming_a_doubtful_part_keeps_its_id_and_routes_it(desk):
    desk.set_rules()
    desk.enrol("logo", "brightfen")
    desk.services.settings = replace(desk.services.settings, separator_blank=True)
    _, (first, _) = cut_stack(desk, REMINDER, BLANK, INVOICE, BLANK)
    assert (first.sure, first.route.to, first.route.suggested) == (False, "review", "accounts")
    cutting.cut(desk.services, first.id, "ann", [[1]])
    finish(desk)
    assert desk.document(first.id).route.to == "accounts"
    with pytest.raises(ConflictError, match="not in review"):
        cutting.cut(desk.services, first.id, "ann", [[1, 2]])


def test_a_person_can_restore_a_blank_page_and_leave_out_another(desk):
    id_, (first, _) = cut_stack(desk)
    cutting.cut(desk.services, first.id, "ann", [[1, 2]], blank=[3])
    finish(desk)
    assert pages_of(desk, id_) == [(1, 2), (5,)]
    assert [page.number for page in cutting.read_cuts(desk.services, id_).pages if page.blank] == [3]


def test_cuts_that_lose_repeat_or_take_a_page_change_nothing(desk):
    id_, old = cut_stack(desk)
    for new in ([], [[1]], [[1, 3], []], [[1, 3], [3]], [[1, 3, 5]], [[1, 3, 6]], [[0, 1, 3]]):
        with pytest.raises(InputError, match="exactly one part"):
            cutting.cut(desk.services, old[0].id, "ann", new)
    assert parts_of(desk, id_) == old


def test_a_held_file_is_cut_as_proposed_or_kept_as_one(desk):
    desk.set_rules()
    desk.enrol("logo", "brightfen")
    held = [
        submit(desk, REMINDER, SEPARATOR, other, split="check").document.id for other in (DELIVERY, INVOICE)
    ]
    finish(desk)
    for id_ in held:
        assert desk.document(id_).status == "review"
        assert [part.pages for part in cutting.read_cuts(desk.services, id_).parts] == [(1,), (3,)]
    cutting.cut(desk.services, held[0], "ann", [[1], [3]])
    cutting.cut(desk.services, held[1], "ann", [[1, 3]])
    finish(desk)
    assert [part.route.to for part in parts_of(desk, held[0])] == ["accounts", "review"]
    assert (desk.document(held[1]).route.to, parts_of(desk, held[1])) == ("accounts", ())


def test_a_file_that_waits_takes_another_mode_and_one_that_is_cut_refuses_it(desk):
    held = submit(desk, REMINDER, SEPARATOR, DELIVERY, split="check").document.id
    with pytest.raises(ConflictError, match="still being worked on"):
        submit(desk, REMINDER, SEPARATOR, DELIVERY)
    finish(desk)
    assert desk.document(held).status == "review"
    id_, cut = cut_stack(desk, REMINDER, SEPARATOR, DELIVERY)
    assert (id_, [part.pages for part in cut]) == (held, [(1,), (3,)])
    for split in ("check", "separators"):
        again = submit(desk, REMINDER, SEPARATOR, DELIVERY, split=split)
        assert (again.document.id, again.steps) == (held, [])
    with pytest.raises(ConflictError, match=f"stored as {held} with split=separators"):
        submit(desk, REMINDER, SEPARATOR, DELIVERY, split="none")


def test_a_letter_that_bears_a_patch_code_begins_a_part_and_stays_in_it(desk):
    text = ["We confirm the terms that were agreed at our meeting, and enclose the papers."] * 6
    first, coded = typed("Harbour Tools", *text), typed("Weber Law", *text)
    coded.paste(draw_sheet(None).resize(coded.size).crop((0, 1550, 1240, 1754)), (0, 1400))
    stored = local.ingest(desk.services, as_tiff([first, coded]), "a.tif", "test", split="separators")
    assert [(part.pages, part.sure) for part in stored.parts] == [((1,), True), ((2,), True)]


def test_an_unknown_mode_is_refused_and_a_long_stack_is_bulk_mail(desk):
    with pytest.raises(InputError, match="check, auto, separators, none"):
        submit(desk, BLANK, split="always")
    assert submit(desk, *[BLANK] * 201).document.bulk
