"""Stored messages: their text is kept and found, and mail from an earlier release keeps its pages."""

import subprocess
import sys
import zipfile
from contextlib import closing

import pytest

from inkroute.catalog.mail import documents, marks
from inkroute.common.imaging import decode_png
from inkroute.errors import ConflictError
from inkroute.mailroom.archive import images, stored_mail
from inkroute.mailroom.archive.word_search import search_words
from inkroute.mailroom.flow import local, submission
from inkroute.mailroom.services import Services
from inkroute.pages import count_pages, limits, read_pages
from inkroute.settings import Settings
from tests import releases
from tests.mailroom.conftest import desk  # noqa: F401
from tests.messages.test_routing import mbox
from tests.messages.written import PDF, mail
from tests.pages.made import refusal_of, several
from tests.pages.test_nothing_lost import WIDE, picture, saying
from tests.pages.wrapped import zipped


def test_each_message_of_a_stack_keeps_its_text_and_is_found_by_it(desk):  # noqa: F811
    first = mail("The boiler burst.\n> Is the gutter dry?\nRegards\nAnn Weber", PDF, Subject="Flat 12")
    data = mbox(first, mail("Only words, of 1.234,50 euros."))
    one, two = (part.id for part in local.ingest(desk.services, data, "a.mbox", "test", split="auto").parts)
    (said,) = stored_mail.messages_of(desk.services, one)
    assert (said["text"], said["signature"]) == ("The boiler burst.\nRegards", "Ann Weber")
    assert (said["quoted"], said["pages"]) == ("> Is the gutter dry?", [1])
    (hit,) = search_words(desk.services, "flat boiler")
    assert (hit.id, hit.page, hit.text) == (one, 1, "Flat 12")
    assert [hit.id for hit in search_words(desk.services, "1234.50")] == [two]
    assert not search_words(desk.services, "gutter")
    assert desk.document(two).metadata["subject"] == "Invoice"
    with pytest.raises(ConflictError):
        submission.retry(desk.services, one, "test")


STORE = "import sys, inkroute; inkroute.Mailroom().ingest(sys.argv[1])"


@pytest.mark.slow
def test_mail_keeps_its_pages_through_every_release_until_it_is_read_again(tmp_path, monkeypatch):
    """The two releases order these pictures differently, and today's reads the text file as well."""
    for place, commit in enumerate(releases.COMMITS):
        files = picture(WIDE, 6, "inline"), picture((480, 640), 5), ("note.txt", b"Call me back.")
        (file := tmp_path / f"{commit}.eml").write_bytes(bytes(saying(f"Number {place}", *files)))
        monkeypatch.setenv("PYTHONPATH", releases.code_of(commit))
        monkeypatch.setenv("INKROUTE_INDEX_TEXT", "0")
        subprocess.run([sys.executable, "-c", STORE, file], check=True, cwd=tmp_path)
    with closing(Services(Settings.load())) as services:

        def widths(id_):
            with services.catalog.reading() as db:
                stored = [page.width for page in marks.marked_pages(db, id_)]
            shown = (decode_png(images.page(services, id_, n + 1)).shape[1] for n in range(len(stored)))
            assert list(shown) == stored
            file, document = images.original(services, id_), stored_mail.read(services, id_).document
            return [page.width for page in read_pages(file, paging=images.paging_of(document, file))]

        with services.catalog.reading() as db:
            first, second = db.scalars(documents.documents.select().order_by("id")).all()
        assert (widths(first), widths(second)) == ([1200, 480], [480, 1200])
        assert stored_mail.read(services, first).to_json()["outdated"]
        submission.retry(services, first, "test")
        local.finish(services, first)
        again = stored_mail.read(services, first).document
        assert (again.status, again.is_outdated, again.metadata.get("unread")) == ("review", False, None)
        assert widths(first) == [480, 1200, 1654]
        assert stored_mail.messages_of(services, first)[0]["text"] == "Number 0"


def test_what_was_stored_before_there_was_a_limit_still_opens(monkeypatch):
    data = bytes(mail("Hello", PDF))
    for limit, lowered in (("MAX_DRAWING_STEPS", 1), ("TOTALS", limits.TOTALS | {"lines": 1})):
        with monkeypatch.context() as patch:
            patch.setattr(limits, limit, lowered)
            assert refusal_of(data).code == "too_large"
            assert [len(list(read_pages(data, paging=paging))) for paging in (1, 2)] == [1, 1]


def test_the_first_release_took_a_wrapper_that_begins_with_a_pdf_for_that_pdf():
    data = bytes(mail("Hello", zipped({"a.pdf": several("PDF", 2)}, zipfile.ZIP_STORED)))
    assert [count_pages(data, paging) for paging in (1, 2)] == [2, 2]
