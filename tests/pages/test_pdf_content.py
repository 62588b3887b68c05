import base64
import zlib

import pytest
from pikepdf import Name

from inkroute.pages import limits
from tests.pages.made import only_page, pdf, refusal_of, stream
from tests.pages.wrapped import edited


def drawing(content, ascii85=False):
    data, codings = zlib.compress(content, 1), [Name.FlateDecode]
    if ascii85:
        data, codings = base64.a85encode(data) + b"~>", [Name.ASCII85Decode, *codings]
    return edited(
        pdf(), lambda file: file.pages[0].Contents.write(data, filter=codings), compress_streams=False
    )


@pytest.mark.parametrize(
    ("start", "piece", "times", "end"),
    [
        (b"BT (", b"a", 700_000, b") Tj ET"),
        (b"BT ((())", b"a", 700_000, b") Tj ET"),
        (b"BT <", b"61", 700_000, b"> Tj ET"),
        (b"", b"9 9 1 1 re f\n", 400_000, b""),
    ],
)
def test_a_page_with_too_much_to_draw_is_refused(start, piece, times, end):
    error = refusal_of(drawing(start + piece * times + end))
    assert (error.code, error.message[:6]) == ("too_large", "Page 1")


@pytest.mark.parametrize("ascii85", [False, True])
def test_content_is_not_unpacked_past_the_limit(monkeypatch, ascii85):
    monkeypatch.setattr(limits, "MAX_CONTENT_BYTES", 1024**2)
    assert "more than 1 MB" in refusal_of(drawing(b" " * 2**21, ascii85)).message


def nested(times, inner):
    def form(content, drawn):
        return stream(
            content, f"/Subtype /Form /BBox [0 0 612 792] /Resources << /XObject << /A {drawn} 0 R >> >>"
        )

    page = "/MediaBox [0 0 612 792] /Resources << /XObject << /A 5 0 R >> >>"
    return pdf(page, "/A Do " * times, extra=[form("/A Do " * times, 6), form(inner, 6)])


def test_a_form_counts_as_often_as_it_is_drawn():
    assert only_page(nested(10, "0 692 100 100 re f /A Do"))[50, 50] == 0
    assert refusal_of(nested(1000, "0 692 100 100 re f")).code == "too_large"


def test_a_picture_in_the_content_is_not_taken_for_drawing():
    picture = b"BI /W 1000 /H 1000 /BPC 8 /CS /G ID " + b"(" * 500_000 + b")" * 500_000 + b" EI"
    assert only_page(drawing(b"612 0 0 792 0 0 cm " + picture))[50, 50] == ord("(")
