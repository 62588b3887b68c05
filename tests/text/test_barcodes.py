import numpy as np
import pytest
import zxingcpp

from inkroute.text.barcodes import read_barcodes
from tests.pages.made import only_page, pdf


def code(text, form, **options):
    made = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, form))
    return np.asarray(made.to_image(**options))


@pytest.mark.parametrize(
    ("text", "written_as", "form"),
    [
        ("2031/AB/C", "Code39Std", "Code39"),
        ("A+B 5%X", "Code39Std", "Code39"),
        ("Claim-7", "Code39Ext", "Code39Ext"),
        ("036000291452", "UPCA", "UPCA"),
        ("01234565", "UPCE", "UPCE"),
        ("4006381333931", "EAN13", "EAN13"),
    ],
)
def test_a_code_comes_out_as_it_is_printed(text, written_as, form):
    page = np.pad(code(text, written_as, scale=3), 400, constant_values=255)
    assert [(found.text, found.format) for found in read_barcodes(page)] == [(text, form)]


def drawn(millimetres, style):
    row = code("ORD7731904", "Code128", scale=1)[0] < 128
    edges = np.flatnonzero(np.diff(np.r_[0, row, 0])).reshape(-1, 2) * millimetres * 72 / 25.4 + 100.3
    if style == "strokes":
        return " ".join(f"{b - a:.4f} w {(a + b) / 2:.4f} 300 m {(a + b) / 2:.4f} 322 l S" for a, b in edges)
    return " ".join(f"{a:.4f} 300 {b - a:.4f} 22 re {'f' * (style == 'bars')}" for a, b in edges) + " f"


@pytest.mark.parametrize("style", ["one path", "bars", "strokes"])
@pytest.mark.parametrize(("millimetres", "turn"), [(0.17, ""), (0.21, "0 1 -1 0 612 0 cm ")])
def test_a_fine_code_that_a_pdf_draws_is_read(millimetres, turn, style):
    page = only_page(pdf(content=turn + drawn(millimetres, style)))
    assert [found.text for found in read_barcodes(page)] == ["ORD7731904"]


@pytest.mark.parametrize(
    "content",
    [
        drawn(0.33, "bars"),
        " ".join(f"{50 + 20 * n + n % 3} 100 .5 14 re f" for n in range(25)),
        " ".join(f"{50 + n} 100 .3 40 re f" for n in range(200)),
    ],
    ids=["a coarse code", "a table", "shading"],
)
def test_no_other_page_is_rendered_finer(content):
    assert only_page(pdf(content=content)).shape == (2200, 1700)
