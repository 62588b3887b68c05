from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from inkroute.errors import InputError
from inkroute.pages import count_pages, read_pages
from tests.pages.made import number_of, only_page, pdf, saved, several, sheet, stream

APPEARANCE = stream("0 0 100 100 re f", "/Type /XObject /Subtype /Form /BBox [0 0 100 100]")


@pytest.mark.parametrize("dpi", [72, 150, 299.3, 300, 600])
def test_a_scan_comes_back_pixel_for_pixel(dpi):
    noise = sheet().effect_spread(9).convert("1")
    assert np.array_equal(only_page(saved(noise, "PDF", resolution=dpi)), np.array(noise.convert("L")))


def test_a_drawn_page_is_rendered_at_200_dpi_in_its_own_colours():
    pixels = only_page(pdf(content="1 0 0 rg 0 692 100 100 re f"))
    assert pixels.shape == (2200, 1700, 3)
    assert pixels[50, 50].tolist() == [255, 0, 0]


def test_rotation_and_the_crop_box_are_those_that_a_viewer_shows():
    pixels = only_page(pdf("/MediaBox [0 0 612 792] /CropBox [0 360 360 792] /Rotate 90"))
    assert pixels.shape == (1000, 1200)
    assert (pixels[50, -50], pixels[50, 50]) == (0, 255)


@pytest.mark.parametrize(
    ("kind", "catalog"),
    [
        ("/Stamp", ""),
        ("/Widget /FT /Sig /T (s)", "/AcroForm << /Fields [5 0 R] >>"),
        ("/Widget /FT /Sig", ""),
    ],
)
def test_a_stamp_or_a_signed_field_is_drawn(kind, catalog):
    note = f"<< /Type /Annot /Subtype {kind} /F 4 /Rect [0 0 100 100] /AP << /N 6 0 R >> >>"
    data = pdf("/MediaBox [0 0 612 792] /Annots [5 0 R]", "", catalog, [note, APPEARANCE])
    assert only_page(data)[-50, 50] == 0


@pytest.mark.parametrize("box", ["0 0 200000 200000", "0 0 1000000 20", "0 0 3 3"])
def test_an_absurd_page_is_rendered_at_a_bounded_size(box):
    pixels = only_page(pdf(f"/MediaBox [{box}]"))
    assert pixels.size <= 16_100_000
    assert 1000 <= max(pixels.shape) <= 7100


def test_an_enormous_picture_inside_a_page_is_refused_undecoded():
    picture = stream(
        "x", "/Subtype /Image /Width 60000 /Height 60000 /BitsPerComponent 8 /ColorSpace /DeviceGray"
    )
    data = pdf("/MediaBox [0 0 612 792] /Resources << /XObject << /I 5 0 R >> >>", "/I Do", extra=[picture])
    with pytest.raises(InputError, match="60,000 x 60,000"):
        only_page(data)


def test_junk_before_and_after_the_file_is_passed_over():
    assert count_pages(b"\x1b%-12345X@PJL\n" + pdf() + b"\0" * 5000) == 1


def test_threads_can_read_at_once():
    data = several("PDF", 12)

    def read(first):
        return count_pages(data), [number_of(page) for page in read_pages(data, first)]

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(read, range(1, 13))) == [(12, list(range(n, 13))) for n in range(1, 13)]
