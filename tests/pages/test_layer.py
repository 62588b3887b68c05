import numpy as np
import pytest

from inkroute.pages import read_pages
from tests.pages.made import message, pdf, saved, sheet

FONT = "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"
TEXT = "BT /F 12 Tf 72 700 Td (Dear Sir,) Tj 300 0 Td (4 May) Tj -300 -14 Td (Thank you.) Tj ET"
LINES = ["Dear Sir,", "4 May", "Thank you."]


def typed(page="", content=TEXT):
    return pdf(f"/MediaBox [0 0 612 792] {FONT} {page}", content)


@pytest.mark.parametrize("view", ["", "/Rotate 90", "/Rotate 180", "/Rotate 270 /CropBox [50 300 500 750]"])
@pytest.mark.parametrize("turn", ["", "0 1 -1 0 800 330 cm "])
def test_the_lines_cover_the_ink_as_it_is_shown(view, turn):
    (page,) = read_pages(typed(view, turn + TEXT), layer=True)
    assert sorted(line.text for line in page.layer) == sorted(LINES)
    ink = page.pixels < 128
    for line in page.layer:
        assert line.box.cut(ink).mean() > 0.05
    for line in page.layer:
        line.box.cut(ink, 1)[:] = False
    assert not np.any(ink)


def test_text_is_given_only_when_asked_for_and_only_from_the_visible_page():
    assert next(read_pages(typed())).layer == ()
    (page,) = read_pages(typed("/CropBox [0 0 300 792]"), layer=True)
    assert [line.text for line in page.layer] == ["Dear Sir,", "Thank you."]


def test_a_pdf_in_a_message_has_its_layer():
    data = message(("a.png", saved(sheet(), "PNG")), ("b.pdf", typed())).as_bytes()
    found = [(page.number, [line.text for line in page.layer]) for page in read_pages(data, layer=True)]
    assert found == [(1, []), (2, LINES)]


PICTURE = "q 200 0 0 40 60 695 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID f0> EI Q "


@pytest.mark.parametrize(
    ("content", "drawn"),
    [
        (TEXT, LINES),
        (PICTURE + TEXT, LINES),
        (f"{TEXT} {PICTURE}", LINES[1:]),
        (TEXT.replace("BT", "BT 3 Tr"), []),
        ("1 g " + TEXT, []),
        (TEXT.replace("(4 May) Tj", "(4) Tj 3 Tr ( May) Tj 0 Tr"), [LINES[0], LINES[2]]),
    ],
    ids=["typed", "over a picture", "under a picture", "invisible", "white", "partly invisible"],
)
def test_only_text_that_shows_has_a_font(content, drawn):
    (page,) = read_pages(typed(content=content), layer=True)
    assert [line.text for line in page.layer] == LINES
    assert [line.text for line in page.layer if line.fonts] == drawn


def test_a_space_that_takes_no_room_does_not_break_a_word():
    (page,) = read_pages(
        typed(content="BT /F 12 Tf 72 700 Td [(An offi ) 278 (cial note)] TJ ET"), layer=True
    )
    assert [line.text for line in page.layer] == ["An official note"]
