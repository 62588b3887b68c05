import io
import zlib

import cv2
import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from tests.pages.made import as_pdf, numbers_in, only_page, pdf, refusal_of, saved, sheet
from tests.pages.wrapped import edited

FULL = "216 0 0 288 0 0 cm"
"""Three inches by four."""


def typed(width=900, height=1200):
    pixels = np.full((height, width), 255, np.uint8)
    for row in range(100, height - 100, 60):
        cv2.putText(pixels, "We enclose the papers that you asked for", (50, row), 0, 1, 0, 2)
    return np.where(pixels < 128, 0, 255).astype(np.uint8)


def from_feeder(claimed, ends_with_height):
    data = saved(sheet(number=4), "JPEG")
    at = data.index(b"\xff\xc0") + 5
    late = b"\xff\xdc\x00\x04" + (640).to_bytes(2) if ends_with_height else b""
    return data[:at] + claimed.to_bytes(2) + data[at + 2 : -2] + late + data[-2:]


def page_of(content, make_pictures):
    def change(file):
        def picture(data, width, height, **entries):
            usual = (
                {"ColorSpace": Name.DeviceGray, "BitsPerComponent": 8} if "ImageMask" not in entries else {}
            )
            return file.make_stream(data, Subtype=Name.Image, Width=width, Height=height, **usual | entries)

        file.pages[0].Resources = Dictionary(XObject=Dictionary(**make_pictures(picture)))

    return edited(pdf("/MediaBox [0 0 216 288]", content), change, compress_streams=False)


@pytest.mark.parametrize(
    ("form", "options"), [("AVIF", {}), ("JPEG2000", {}), ("JPEG2000", {"no_jp2": True})]
)
def test_newer_formats_are_read_and_refused_when_cut(form, options):
    data = saved(sheet(number=4).convert("RGB"), form, **options)
    assert numbers_in(data) == [4]
    assert refusal_of(data[: len(data) * 3 // 4]).code in ("truncated", "damaged")


@pytest.mark.parametrize(
    ("claimed", "ends_with_height"), [(0, True), (65_535, True), (4200, True), (0, False), (65_535, False)]
)
def test_a_feeder_jpeg_has_its_true_height_alone_and_in_a_pdf(claimed, ends_with_height):
    data, expected = from_feeder(claimed, ends_with_height), only_page(saved(sheet(number=4), "JPEG"))
    inside = page_of(f"{FULL} /I Do", lambda picture: {"I": picture(data, 480, 640, Filter=Name.DCTDecode)})
    for file in (data, inside, as_pdf(data, [1])):
        assert np.abs(only_page(file).astype(int) - expected).max() <= 2
    assert refusal_of(data[:-500]).code == "truncated"


@pytest.mark.parametrize(("form", "options"), [("TIFF", {"compression": "group4"}), ("PDF", {}), ("PNG", {})])
def test_a_white_on_black_page_is_inverted(form, options):
    negative = Image.fromarray(typed() == 0)
    assert np.array_equal(only_page(saved(negative, form, **options)), typed())


def test_a_slip_on_a_black_lid_and_a_white_logo_are_not_inverted():
    lid = np.zeros((1200, 900), np.uint8)
    lid[:500, :300] = typed()[:500, :300]
    for pixels in (lid, 255 - typed()[:300, :500]):
        assert np.array_equal(only_page(saved(Image.fromarray(pixels), "PNG")), pixels)


@pytest.mark.parametrize("kind", ["Mask", "SMask", "stencil"])
def test_a_layered_scan_is_as_sharp_as_its_text_layer(kind):
    with pikepdf.open(io.BytesIO(as_pdf(saved(Image.fromarray(typed()), "PNG"), [1]))) as file:
        fax = file.pages[0].Resources.XObject.Scan
        code, options = fax.read_raw_bytes(), dict(fax.DecodeParms)

    def layers(picture):
        coding = {"Filter": Name.CCITTFaxDecode, "DecodeParms": Dictionary(options), "Decode": [1, 0]}
        text = picture(code, 900, 1200, ImageMask=True, **coding)
        if kind == "SMask":
            text = picture(zlib.compress((255 - typed()).tobytes()), 900, 1200, Filter=Name.FlateDecode)
        front = text if kind == "stencil" else picture(bytes(90 * 120), 90, 120, **{kind: text})
        return {"Back": picture(b"\xff" * 150 * 200, 150, 200), "Front": front}

    assert np.array_equal(only_page(page_of(f"{FULL} /Back Do /Front Do", layers)) < 128, typed() < 128)


def test_a_scan_in_strips_keeps_its_resolution():
    content = " ".join(f"q 216 0 0 72 0 {216 - 72 * n} cm /S{n} Do Q" for n in range(4))
    strips = np.split(typed(), 4)
    data = page_of(
        content, lambda picture: {f"S{n}": picture(strips[n].tobytes(), 900, 300) for n in range(4)}
    )
    assert np.mean(only_page(data) != typed()) < 0.03


def test_a_scan_that_cannot_be_decoded_is_no_blank_page():
    broken = page_of(
        f"{FULL} /I Do", lambda picture: {"I": picture(b"junk", 480, 640, Filter=Name.DCTDecode)}
    )
    assert "page 1 cannot be decoded" in refusal_of(broken).message
    assert only_page(saved(Image.new("L", (480, 640), 255), "PDF")).min() == 255


def test_a_scan_inside_a_form_keeps_its_resolution():
    def wrap(file):
        page, matrix = file.pages[0], [2, 0, 0, 2, 0, 0]
        entries = {
            "Subtype": Name.Form,
            "BBox": [0, 0, 108, 144],
            "Matrix": matrix,
            "Resources": page.Resources,
        }
        form = file.make_stream(b"54 0 0 72 0 0 cm /I Do", **entries)
        page.Resources = Dictionary(XObject=Dictionary(F=form))

    data = page_of("2 0 0 2 0 0 cm /F Do", lambda picture: {"I": picture(typed().tobytes(), 900, 1200)})
    assert np.array_equal(only_page(edited(data, wrap)), typed())
