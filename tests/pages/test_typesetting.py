import io
import random

import numpy as np
import pytest
from PIL import Image

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.office.layout import Figure, PageBreak, Paragraph, Table
from inkroute.pages.office.typesetting import Typed
from inkroute.pages.pictures.picture import Picture
from inkroute.text.reader import TextReader
from inkroute.values import MarkedPage, Page
from tests.text.sheets import TEXTS, draw


def first_page(typed):
    pixels, layer = next(typed.render(range(1), layer=True))
    return Page(1, pixels, layer=layer)


def read(typed):
    page = first_page(typed)
    return [line.text for line in TextReader().read(page, MarkedPage(1, 1654, 2339, ())).text.lines]


def cells(*texts):
    return [[Paragraph(text)] for text in texts]


def test_text_in_any_script_is_read_back_exactly():
    lines = ["Kündigung l1I0O", "Hợp đồng bảo hiểm", "فاتورة رقم 7", "청구서를 보냅니다", "Счёт INV-7", "--"]
    assert read(Typed.of_text("\n".join(lines))) == lines


def test_a_picture_among_the_text_is_read_by_ocr():
    file = io.BytesIO()
    (picture := Image.fromarray(draw()[0])).save(file, "PNG")
    found = read(Typed([Paragraph("See below"), Figure(Picture(file, "PNG"), *picture.size)]))
    assert found[0] == "See below" and TEXTS[1] in found


def test_no_letter_is_lost_and_no_lines_overlap_however_the_text_is_shaped():
    rng = random.Random(0)

    def text():
        pieces = ("Haus", "W" * 30, "x" * 150, "請求書" * 20, " ", " ", " ", "\t", "    ", "\n")
        return "".join(rng.choices(pieces, k=rng.randrange(8)))

    for _ in range(4):
        rows = [[text() for _ in range(rng.randrange(1, 12))] for _ in range(3)]
        above = text()
        typed = Typed([Paragraph(above), Table([cells(*row) for row in rows])])
        assert sorted("".join(typed.text.split())) == sorted(
            "".join("".join(map("".join, [above, *rows])).split())
        )
        boxes = [line.box for line in first_page(typed).layer]
        assert not any(a.overlap(b) > 0.05 * a.area for i, a in enumerate(boxes) for b in boxes[:i])


def test_a_table_keeps_its_rows_and_never_breaks_a_number_that_fits_the_page():
    row = ["DE89370400440532013000"] * 9
    assert Typed([Table([cells(*row)])]).text.split() == row
    left, right = first_page(Typed([Table([cells("Total", "", "1.880,00")])])).layer
    assert left.box.y0 == right.box.y0 and left.box.x1 < right.box.x0


def test_the_foot_stands_at_the_bottom_of_the_first_page():
    typed = Typed([Paragraph("line\n" * 70)], [Paragraph("VAT GB123456789")])
    *_, body, foot = first_page(typed).layer
    assert len(typed) == 2 and foot.text == "VAT GB123456789" and foot.box.y0 > max(body.box.y1, 2100)


def test_page_breaks_and_blank_lines_make_no_empty_page():
    typed = Typed([PageBreak(), Paragraph("a" + "\n" * 500), PageBreak(), PageBreak(), Paragraph("b")])
    assert len(typed) == 2 and all(np.min(pixels) < 100 for pixels in typed.decode(range(2)))


def test_page_numbers_do_not_move_between_releases():
    """Stored mail is laid out again whenever it is shown."""
    assert len(Typed.of_text("The quick brown fox jumps over the lazy dog. " * 2000)) == 19  # 53 lines a page


def test_too_much_text_is_refused():
    with pytest.raises(InputError, match="1,000,000 characters"):
        Typed.of_text("a" * (limits.MAX_CHARACTERS + 1))
