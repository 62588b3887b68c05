import zlib

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name

from inkroute.pages import count_pages, limits, read_pages
from tests.pages.made import as_pdf, numbers_in, read_metadata, refusal_of, saved, several, sheet
from tests.pages.test_layer import typed
from tests.pages.wrapped import edited

COVER = saved(sheet(number=9).convert("1"), "PDF")
PLACEHOLDER = typed(content="BT /F 12 Tf 72 700 Td (Please open this file in Adobe Reader.) Tj ET")
HIDDEN = {"object_stream_mode": pikepdf.ObjectStreamMode.generate}


def embedding(files, **catalog):
    def change(file):
        for name, content in files.items():
            file.attachments[name] = content
        for key, value in catalog.items():
            file.Root[f"/{key}"] = value

    return change


@pytest.mark.parametrize("options", [{}, HIDDEN, {"encryption": pikepdf.Encryption(owner="x")}])
def test_embedded_files_follow_the_pages_or_are_listed(options):
    files = {"a.pdf": several("PDF", 2), "b.dwg": b"1,2", "order-x.xml": b"<order/>"}
    data = edited(COVER, embedding(files), **options)
    assert numbers_in(data) == [9, 1, 2]
    assert read_metadata(data) == {"unread": "b.dwg"}


def test_a_file_clipped_to_a_page_is_read_and_does_not_travel_with_that_page():
    def clip(file):
        entry = Dictionary(F="a.pdf", EF=Dictionary(F=file.make_stream(several("PDF", 2))))
        file.pages[0].Annots = Array([Dictionary(Subtype=Name.FileAttachment, Rect=[0, 0, 0, 0], FS=entry)])

    data = edited(COVER, clip, compress_streams=False, **HIDDEN)
    assert count_pages(data) == 3
    assert count_pages(as_pdf(data, [1])) == 1


def test_a_portfolio_gives_its_files_and_a_cover_only_if_it_is_a_real_one():
    portfolio = embedding({"10.pdf": COVER, "2.pdf": several("PDF", 2)}, Collection=Dictionary())
    assert numbers_in(edited(PLACEHOLDER, portfolio)) == [1, 2, 9]
    assert numbers_in(edited(COVER, portfolio)) == [9, 1, 2, 9]
    empty = edited(PLACEHOLDER, embedding({"a.dwg": b"1,2"}, Collection=Dictionary()))
    assert "only a.dwg" in refusal_of(empty).message


def test_an_xfa_form_is_refused_unless_its_pages_are_drawn_as_well():
    for catalog in ({"NeedsRendering": True}, {"AcroForm": Dictionary(XFA=Array(), Fields=Array())}):
        assert "XFA" in refusal_of(edited(PLACEHOLDER, embedding({}, **catalog), **HIDDEN)).message
    static = edited(typed(), embedding({}, AcroForm=Dictionary(XFA=Array(), Fields=Array())))
    assert next(read_pages(static, layer=True)).layer


def test_an_embedded_file_cannot_unpack_past_the_limit(monkeypatch):
    def embed(file):
        file.attachments["a.bin"] = b""
        packed = zlib.compress(zlib.compress(bytes(5_000_000)))
        file.attachments["a.bin"].obj.EF.F.write(packed, filter=Array([Name.FlateDecode] * 2))

    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    assert refusal_of(edited(COVER, embed, compress_streams=False)).code == "too_large"
