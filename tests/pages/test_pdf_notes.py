import numpy as np
import pytest

from inkroute.pages import read_pages
from inkroute.pages.document import OWN_FONT
from tests.pages.made import as_pdf, only_page, pdf, read_metadata, stream

FIELD = "/Widget /FT /Tx /T (name) /DA (/Helv 11 Tf 0 g)"
FORM = "/AcroForm << /Fields [5 0 R] >>"
IN_ITS_PLACE, WITHIN_A_FRAME = np.s_[1050:1150, 270:1120], np.s_[1066:1140, 283:1105]


def annotated(entries, catalog="", content="0 692 100 100 re f"):
    note = f"<< /Type /Annot /Rect [100 380 400 410] /Subtype {entries} >>"
    empty = stream("", "/Subtype /Form /BBox [0 0 9 9]")
    extra = [note, empty, "<< /FT /Tx /T (name) /V (Ada Byrne) >>"]
    return pdf("/MediaBox [0 0 612 792] /Annots [5 0 R]", content, catalog, extra)


def ink(pixels):
    return np.count_nonzero(np.atleast_3d(pixels).min(axis=2) < 128)


@pytest.mark.filterwarnings("ignore:This document has 1 form widget")
@pytest.mark.parametrize(
    ("entries", "catalog"),
    [
        (f"{FIELD} /V (Ada Byrne)", ""),
        (f"{FIELD} /V (Ada Byrne)", FORM),
        (f"{FIELD} /V (Ada Byrne)", "/AcroForm << /Fields [] >>"),
        ("/Widget /Parent 7 0 R", ""),
        ("/Widget /FT /Tx /V (Ada Byrne)", FORM),
        ("/FreeText /Contents (Ada Byrne)", ""),
        ("/FreeText /Contents (Ada Byrne)", "/AcroForm << /Fields [] >>"),
    ],
)
def test_a_value_with_no_appearance_is_written_once_in_its_place(entries, catalog):
    data = annotated(entries, catalog, content="")
    for each in (data, as_pdf(data, [1])):
        pixels = only_page(each)
        assert ink(pixels[IN_ITS_PLACE]) == ink(pixels)
        assert 500 < ink(pixels[WITHIN_A_FRAME]) < 1300
    assert read_metadata(data) == {}


@pytest.mark.parametrize("value", ["<FEFF0416044304400430>", f"({'word ' * 200})"])
def test_a_value_that_cannot_be_written_out_is_unread(value):
    assert read_metadata(annotated(f"{FIELD} /V {value}")) == {"unread": "PDF form fields"}


@pytest.mark.parametrize("kind", ["/Text", "/Highlight", "/Stamp"])
def test_a_comment_is_listed_and_written_where_it_covers_nothing(kind):
    data = annotated(f"{kind} /AP << /N 6 0 R >> /Contents (Do not pay this)")
    plain, pixels = only_page(pdf()), only_page(data)
    assert read_metadata(data) == {"unread": "PDF comments"}
    assert np.array_equal(pixels[:300], plain[:300])
    assert ink(pixels[300:]) > 1000


def test_a_comment_on_a_full_page_is_still_listed():
    data = annotated("/Text /AP << /N 6 0 R >> /Contents (Do not pay)", content="300 0 9 792 re f")
    assert read_metadata(data) == {"unread": "PDF comments"}
    assert ink(only_page(data)[:, :800]) == 0


@pytest.mark.parametrize(
    "entries",
    [
        "/Link /Border [0 0 0] /Contents (Our site)",
        "/Text /F 2 /Contents (Hidden)",
        f"{FIELD} /Ff 8192 /V (password)",
        f"{FIELD} /V (Drawn) /AP << /N 6 0 R >>",
        "/Widget /FT /Btn /AS /Off",
        "/Widget /V 5 /Parent (odd) /AP 3",
    ],
)
def test_what_a_viewer_does_not_show_is_neither_written_nor_listed(entries):
    data = annotated(entries, content="")
    assert (ink(only_page(data)), read_metadata(data)) == (0, {})


@pytest.mark.parametrize(("written", "expected"), [(None, ["KV482"]), ("KV482", ["KV482"]), ("KV999", [])])
def test_a_comb_field_s_value_is_exact_unless_its_appearance_writes_another(written, expected):
    field = f"<< /Type /Annot /Rect [100 380 400 410] /Subtype {FIELD} /Ff 16777216 /MaxLen 8 /V (KV482)"
    shown = stream(
        "BT " + "".join(f"({each}) Tj 30 0 Td " for each in written or "") + "ET", "/BBox [0 0 300 30]"
    )
    extra = [field + (" /AP << /N 6 0 R >> >>" if written else " >>"), shown]
    (page,) = read_pages(pdf("/MediaBox [0 0 612 792] /Annots [5 0 R]", "", FORM, extra), layer=True)
    assert [line.text for line in page.layer if line.fonts == OWN_FONT] == expected
