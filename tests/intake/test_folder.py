import os
import sys
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from PIL import Image

from inkroute.catalog.mail import documents, lifecycle
from inkroute.errors import BacklogError, InputError, SetupError, UnavailableError
from inkroute.mailroom.flow import submission
from inkroute.pages import MAX_BYTES
from inkroute_workers.intake.folder import PATIENCE, WatchedFolder
from tests.intake.faults import refuse_large_objects
from tests.pages.made import saved, several, sheet

SETTLE = 10
LETTER = several("TIFF", 1, compression="group4")
LONGER = several("TIFF", 3, compression="group4")
NOISE = Image.fromarray(np.random.default_rng(0).integers(0, 256, (300, 200), np.uint8))


class Tray:
    """A watched folder whose clock the test moves."""

    def __init__(self, office, root):
        self.office, self.root, self._now = office, root, 0
        self.watcher = WatchedFolder(replace(office.services.settings, intake_folder=root), lambda: self._now)

    def put(self, name, data):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def look(self):
        return list(self.watcher.look(self.office.reception))

    def after(self, seconds):
        """The outcomes of a look now, and of another so much later."""
        first = self.look()
        self._now += seconds
        return first + self.look()

    def filed(self, under):
        day = self.root / under / date.today().isoformat()
        return {
            file.relative_to(day).as_posix(): file.read_bytes() for file in day.rglob("*") if file.is_file()
        }


@pytest.fixture
def tray(office, tmp_path):
    (tmp_path / "scans").mkdir()
    made = Tray(office, tmp_path / "scans")
    with closing(made.watcher):
        yield made


def test_a_whole_file_is_stored_and_queued_once_it_has_settled_and_then_moves_to_done(tray, office):
    file = tray.put("leeds/post room/a.tif", LONGER)
    assert tray.after(SETTLE - 1) == []
    assert tray.after(1) == ["stored"]
    (document,) = office.documents()
    assert (document.source, document.page_count) == ("leeds/post room/a.tif", 3)
    assert document.metadata == {"filename": "a.tif", "folder": "leeds/post room"}
    assert [step.document_id for step in office.queued] == [document.id]
    assert office.originals() == [LONGER]
    assert not file.exists()
    assert tray.filed("done") == {"leeds/post room/a.tif": LONGER}
    assert tray.after(SETTLE * PATIENCE) == []


@pytest.mark.parametrize(
    "whole",
    [saved(NOISE, "JPEG"), saved(NOISE, "PNG"), saved(NOISE, "TIFF"), LONGER, several("PDF", 3)],
    ids=["JPEG", "PNG", "plain TIFF", "fax TIFF", "PDF"],
)
def test_a_file_whose_size_pauses_is_not_taken_until_it_is_whole(tray, office, whole):
    for part in (b"", whole[:3], whole[: len(whole) // 2], whole[:-100], bytes(len(whole))):
        tray.put("scan", part)
        assert tray.after(10 * SETTLE) == []
    tray.put("scan", whole)
    assert tray.after(SETTLE) == ["stored"]
    assert office.originals() == [whole]


@pytest.mark.parametrize("form", ["JPEG", "PNG", "PDF", "TIFF"])
def test_a_copy_that_sets_the_size_first_is_not_taken_half_filled(tray, form):
    whole = saved(NOISE, form)
    tray.put("scan", whole[: len(whole) // 2].ljust(len(whole), b"\0"))
    assert tray.after(10 * SETTLE) == []


def test_a_whole_file_that_ends_in_zeros_is_at_worst_late(tray):
    tray.put("padded.jpg", saved(NOISE, "JPEG") + bytes(4096))
    tray.put("black.tif", saved(Image.new("L", (200, 300)), "TIFF"))
    assert (tray.after(SETTLE), set(tray.filed("done"))) == (["stored"], {"padded.jpg"})
    assert tray.after(SETTLE * PATIENCE) == ["stored"]


@pytest.mark.parametrize("form", ["TIFF", "PDF"])
def test_a_scanner_that_closes_the_file_after_each_page_gives_one_document(tray, office, form):
    for pages in (1, 2, 3):
        tray.put("scan", several(form, pages))
        assert tray.after(SETTLE - 1) == []
    assert tray.after(1) == ["stored"]
    assert [document.page_count for document in office.documents()] == [3]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells when a writer closes a file")
def test_a_file_that_parses_is_left_while_its_writer_has_it_open(tray, office):
    tray.look()
    with (tray.root / "scan.tif").open("wb", buffering=0) as scanner:
        scanner.write(LETTER)
        assert tray.after(20 * SETTLE) == []
        scanner.seek(0)
        scanner.write(LONGER)
    assert tray.after(SETTLE) == ["stored"]
    assert office.originals() == [LONGER]


def test_pages_written_after_a_file_was_taken_are_not_lost(tray, office):
    # Written before the first look, so its writer is as unknown as one on another machine.
    with (tray.root / "scan.tif").open("wb", buffering=0) as scanner:
        scanner.write(LETTER)
        assert tray.after(SETTLE) == ["stored"]
        scanner.seek(0)
        scanner.write(LONGER)
    assert tray.after(SETTLE) == ["stored"]
    assert office.originals() == [LONGER]
    assert tray.filed("done") == {"scan.tif": LONGER}


@pytest.mark.parametrize("form", ["TIFF", "PDF"])
def test_the_whole_file_replaces_its_first_pages_and_nothing_else(tray, office, form):
    other, whole = saved(NOISE, form), several(form, 3)
    for name, data in [("scan", other), ("next", several(form, 1)), ("scan", several(form, 2))]:
        tray.put(name, data)
        assert tray.after(SETTLE) == ["stored"]
    restarted = Tray(office, tray.root)
    with closing(restarted.watcher):
        restarted.put("scan", whole)
        assert restarted.after(SETTLE) == ["stored"]
    kept = [(document.source, document.page_count) for document in office.documents()]
    assert (kept, office.originals()[::2]) == ([("scan", 1), ("next", 1), ("scan", 3)], [other, whole])


@pytest.mark.parametrize(
    "name", ["scan.tmp", "scan.tif.part", "SCAN.TIF.FILEPART", "~scan.tif", ".scan.tif.x7"]
)
def test_a_file_under_a_temporary_name_waits_for_its_real_one(tray, office, name):
    file = tray.put(name, LETTER)
    assert tray.after(20 * SETTLE) == []
    file.rename(tray.root / "scan.tif")
    assert tray.after(SETTLE) == ["stored"]
    assert [document.source for document in office.documents()] == ["scan.tif"]


def test_a_file_that_keeps_its_temporary_name_fails_and_can_be_retried(tray, office):
    tray.put("scan.tmp", LONGER)
    assert tray.after(SETTLE * PATIENCE) == ["failed"]
    (document,) = office.documents()
    assert document.error["code"] == "unfinished"
    (step,) = submission.retry(office.services, document.id, "test")
    assert (step.first_page, step.last_page) == (1, 3)


def test_a_file_touched_rewritten_or_sent_again_is_queued_once(tray, office):
    file = tray.put("a.tif", LETTER)
    tray.after(SETTLE - 1)
    os.utime(file, (1, 1))
    assert tray.after(SETTLE) == ["stored"]
    os.utime(tray.put("a.tif", LETTER), (1, 1))
    tray.put("b.tif", LETTER)
    assert tray.after(SETTLE) == ["duplicate", "duplicate"]
    assert len(office.queued) == len(office.documents()) == 1
    assert set(tray.filed("done")) == {"a.tif", "a (2).tif", "b.tif"}


def test_one_file_in_the_folders_of_two_entities_is_two_documents(tray, office):
    tray.put("north/a.tif", LETTER)
    tray.put("south/a.tif", LETTER)
    assert tray.after(SETTLE) == ["stored", "stored"]
    first, second = sorted(office.documents(), key=lambda each: each.id)
    assert {first.metadata["folder"], second.metadata["folder"]} == {"north", "south"}
    assert second.duplicate_of == first.id


def test_a_cut_file_fails_in_the_end_and_is_stored_with_its_cause(tray, office):
    cut = saved(NOISE, "JPEG")[:5000]
    tray.put("cut.jpg", cut)
    assert tray.after(SETTLE * PATIENCE - 1) == []
    assert tray.after(1) == ["failed"]
    (document,) = office.documents()
    assert (document.status, document.error["code"], office.originals()) == ("failed", "truncated", [cut])
    note = f"truncated: {document.error['message']}\n".encode()
    assert tray.filed("failed") == {"cut.jpg": cut, "cut.jpg.error.txt": note}
    assert office.queued == []


def test_what_is_plainly_no_scan_fails_without_a_wait_and_overwrites_nothing(tray, office):
    first, second = b"PK\x03\x04" + b"1" * 2000, b"PK\x03\x04" + b"2" * 2000
    for data in (first, second):
        tray.put("a.docx", data)
        assert tray.after(SETTLE) == ["failed"]
    filed = tray.filed("failed")
    assert (filed["a.docx"], filed["a (2).docx"], len(filed)) == (first, second, 4)
    with pytest.raises(InputError, match="Office document"):
        submission.retry(office.services, office.documents()[0].id, "test")
    assert [document.status for document in office.documents()] == ["failed", "failed"]


def test_a_file_too_large_to_store_is_kept_in_failed(tray, office):
    os.truncate(tray.put("huge.tif", LETTER), MAX_BYTES + 1)
    assert tray.after(SETTLE) == ["refused"]
    (note,) = (tray.root / "failed").glob("*/huge.tif.error.txt")
    assert note.read_text().startswith("too_large")
    assert note.with_name("huge.tif").stat().st_size == MAX_BYTES + 1
    assert office.documents() == []


def test_failed_mail_that_is_sent_again_is_tried_again(tray, office):
    tray.put("a.tif", LETTER)
    tray.after(SETTLE)
    with office.services.catalog.writing() as db:
        lifecycle.fail(db, office.queued[0].document_id, InputError("crashed", "It crashed."))
    tray.put("a.tif", LETTER)
    assert tray.after(SETTLE) == ["stored"]
    assert [document.status for document in office.documents()] == ["queued"]


@pytest.mark.parametrize(
    ("data", "outcome"), [(LETTER, "stored"), (b"text" * 500, "failed")], ids=["good", "bad"]
)
def test_an_outage_leaves_a_file_where_it_is(tray, office, data, outcome):
    file = tray.put("scan", data)
    with office.store_down(), pytest.raises(UnavailableError):
        tray.after(SETTLE * PATIENCE)
    assert list(tray.root.iterdir()) == [file]
    assert tray.look() == [outcome]
    assert office.originals() == [data]


def test_a_full_backlog_leaves_the_newest_files_where_they_are(tray, office):
    for number in range(1, 8):
        os.utime(tray.put(f"{8 - number}.png", saved(sheet(number=number), "PNG")), (number, number))
    with pytest.raises(BacklogError):
        tray.after(SETTLE)
    assert sorted(file.name for file in tray.root.glob("*.png")) == ["1.png", "2.png"]
    with office.services.catalog.writing() as db:
        for step in office.queued:
            documents.remove(db, step.document_id)
    assert tray.look() == ["stored", "stored"]


def test_a_file_that_cannot_be_moved_is_reported_and_neither_repeated_nor_in_the_way(tray, office):
    in_the_way = tray.put(f"done/{date.today()}/leeds", b"a file, where a folder is needed")
    os.utime(tray.put("leeds/a.tif", LETTER), (1, 1))
    tray.put("b.tif", LONGER)
    for _ in range(2):
        with pytest.raises(UnavailableError, match=r"a\.tif cannot be read or moved"):
            tray.after(SETTLE)
    in_the_way.unlink()
    assert tray.look() == ["stored"]
    assert len(office.queued) == 2
    assert tray.filed("done") == {"leeds/a.tif": LETTER, "b.tif": LONGER}


def test_litter_and_links_are_left_alone(tray, tmp_path):
    for name in ("Thumbs.db", ".DS_Store", "._scan.tif", "@eaDir/scan.tif/thumb.jpg", "~$letter.docx"):
        tray.put(name, LETTER)
    (tmp_path / "private.tif").write_bytes(LETTER)
    (tray.root / "link.tif").symlink_to(tmp_path / "private.tif")
    (tray.root / "up").symlink_to(tmp_path)
    assert tray.after(SETTLE * PATIENCE) == []


@pytest.mark.parametrize(
    "name",
    ["é" * 125 + ".tif", os.fsdecode(b"M\xfcller.tif"), "a\n%s [b].tif"],
    ids=["long", "Latin-1", "odd"],
)
def test_any_name_can_be_filed(tray, name):
    tray.put(name, b"text" * 500)
    tray.put(os.fsdecode(b"K\xf6ln/") + name, LETTER)
    assert sorted(tray.after(SETTLE)) == ["failed", "stored"]
    assert (len(tray.filed("done")), len(tray.filed("failed"))) == (1, 2)


def test_a_share_that_goes_away_is_reported_and_read_again_when_it_is_back(tray, tmp_path):
    tray.put("a.tif", LETTER)
    assert "can be read and written" in tray.watcher.check()
    tray.root.rename(tmp_path / "away")
    for use in (tray.look, tray.watcher.check):
        with pytest.raises(UnavailableError, match="INKROUTE_INTAKE_FOLDER exists or is mounted"):
            use()
    (tmp_path / "away").rename(tray.root)
    assert tray.after(SETTLE) == ["stored"]


def test_the_catalog_is_never_taken_for_mail(office, tmp_path):
    with pytest.raises(SetupError, match="a folder of its own"):
        Tray(office, tmp_path).look()


def test_files_that_cannot_be_stored_hold_up_no_other_and_are_taken_later(tray, office):
    tries = refuse_large_objects(office, len(LETTER) + 10)
    for number in range(4):
        os.utime(tray.put(f"large-{number}.tif", LONGER + bytes([number + 1])), (0, 0))
    tray.look()
    for number in range(4):
        tray.put(f"small-{number}.tif", LETTER + bytes([number + 1]))
        for _ in range(2):
            with suppress(UnavailableError):
                tray.after(SETTLE)
        assert f"small-{number}.tif" in tray.filed("done")
    before = len(tries)
    assert (tray.look(), len(tries)) == ([], before)
    del office.services.store.put
    office.services.settings = replace(office.services.settings, backlog_limit=10)
    assert tray.after(300) == ["stored"] * 4


def test_an_outage_ends_a_look_early_and_delays_nothing_afterwards(tray, office):
    tries = refuse_large_objects(office, 0)
    for number in range(5):
        tray.put(f"{number}.tif", LETTER + bytes([number + 1]))
    for looks in range(1, 4):
        with pytest.raises(UnavailableError):
            tray.after(SETTLE)
        assert len(tries) == 3 * looks
    del office.services.store.put
    assert tray.look() == ["stored"] * 5


def test_the_folder_says_how_its_files_are_split(office, tmp_path):
    (root := tmp_path / "stacks").mkdir()
    (root / "a.tif").write_bytes(LONGER)
    settings = replace(office.services.settings, intake_folder=root, intake_split="auto")
    with closing(WatchedFolder(replace(settings, intake_settle_seconds=0))) as watcher:
        assert list(watcher.look(office.reception)) == ["stored"]
    assert office.documents()[0].split == "auto"


def test_a_file_that_cannot_take_the_folder_s_new_mode_is_a_duplicate(office, caplog):
    outcomes = [office.reception.take(LONGER, "a.tif", {}, None, split) for split in ("check", "auto")]
    assert outcomes == ["stored", "duplicate"] and "with split=check" in caplog.text
