import io

import numpy as np
import pikepdf
import pytest
from PIL import Image

from inkroute.errors import InputError
from inkroute.pages import read_pages
from inkroute.pages.extract import as_pdfs
from tests.pages.made import as_pdf, message, number_of, only_page, saved, several, sheet

GRAIN = sheet().effect_spread(9)
COLOUR = Image.merge("RGB", (GRAIN, sheet(number=5), sheet(number=9)))


def pictures(data):
    """The filter and the stored bytes of every picture in a PDF, used or not."""
    with pikepdf.open(io.BytesIO(data)) as file:
        streams = [item for item in file.objects if isinstance(item, pikepdf.Stream)]
        return [(str(item.Filter), item.read_raw_bytes()) for item in streams if "/Width" in item]


@pytest.mark.parametrize("form", ["PDF", "TIFF"])
def test_the_pages_asked_for_come_in_that_order_and_always_as_the_same_bytes(form):
    data = several(form, 6)
    part = as_pdf(data, [5, 2, 3])
    assert [number_of(page) for page in read_pages(part)] == [5, 2, 3]
    assert list(as_pdfs(data, [[1], [5, 2, 3], [5, 2, 3]]))[1:] == [part, part]
    assert len(pictures(part)) == 3


@pytest.mark.parametrize(
    ("image", "form", "options", "coding"),
    [
        (GRAIN.convert("1"), "TIFF", {"compression": "group4"}, "CCITTFax"),
        (GRAIN.convert("1"), "TIFF", {"compression": "group4", "strip_size": 999}, "CCITTFax"),
        (GRAIN.convert("1"), "TIFF", {"compression": "group4", "tiffinfo": {262: 0, 266: 2}}, "CCITTFax"),
        (GRAIN.convert("1"), "TIFF", {"compression": "group3"}, "CCITTFax"),
        (GRAIN.convert("1"), "TIFF", {"compression": "group3", "tiffinfo": {292: 5}}, "CCITTFax"),
        (GRAIN, "TIFF", {"compression": "jpeg"}, "DCT"),
        (COLOUR, "TIFF", {"compression": "jpeg"}, "DCT"),
        (COLOUR.convert("YCbCr"), "TIFF", {"compression": "jpeg"}, "DCT"),
        (COLOUR, "JPEG", {"dpi": (300, 300)}, "DCT"),
        (COLOUR, "PNG", {}, "Flate"),
        (COLOUR.convert("L"), "BMP", {}, "Flate"),
    ],
)
def test_a_picture_comes_back_pixel_for_pixel(image, form, options, coding):
    data = saved(image, form, **options)
    part = as_pdf(data, [1])
    assert [name for name, _ in pictures(part)] == [f"/{coding}Decode"]
    assert np.abs(only_page(part).astype(int) - only_page(data)).max() <= (2 if coding == "DCT" else 0)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_is_copied_and_stands_as_it_was_shown(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    data = saved(GRAIN, "JPEG", exif=exif)
    part = as_pdf(data, [1])
    assert pictures(part) == [("/DCTDecode", data)]
    assert np.abs(only_page(part).astype(int) - only_page(data)).max() <= 2


def test_a_standard_fax_is_copied_and_keeps_its_shape():
    data = saved(
        sheet(1728, 1100).convert("1"), "TIFF", compression="group4", dpi=(204, 98), strip_size=10**6
    )
    part = as_pdf(data, [1])
    assert pictures(part)[0][1] in data
    assert only_page(part).shape == only_page(data).shape


def test_a_part_holds_no_picture_of_another_page_even_if_they_share_resources():
    with pikepdf.open(io.BytesIO(several("PDF", 3))) as file:
        shared = {f"/I{n}": page.Resources.XObject["/image"] for n, page in enumerate(file.pages)}
        resources = file.make_indirect(pikepdf.Dictionary(XObject=pikepdf.Dictionary(shared)))
        for n, page in enumerate(file.pages):
            page.Resources = resources
            page.Contents = file.make_stream(f"480 0 0 640 0 0 cm /I{n} Do".encode())
        file.save(stack := io.BytesIO())
    for number, part in enumerate(as_pdfs(stack.getvalue(), [[1], [2], [3]]), 1):
        assert [number_of(page) for page in read_pages(part)] == [number]
        ((_, stored),) = pictures(part)
        assert stored in stack.getvalue()


def test_a_part_may_span_the_attachments_of_a_message():
    data = message(("a.pdf", several("PDF", 3)), ("b.tif", several("TIFF", 2))).as_bytes()
    assert [number_of(page) for page in read_pages(as_pdf(data, [3, 4, 5]))] == [3, 1, 2]
    with pytest.raises(InputError, match="no page 6"):
        as_pdf(data, [6])
