import io
import struct

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageOps, TiffImagePlugin

from inkroute.errors import InputError
from inkroute.pages import count_pages, read_pages
from inkroute.pages.pictures import raster
from tests.pages.made import number_of, numbers_in, only_page, saved, several, sheet

INK = np.array(sheet())
FORMS = {
    "G4": lambda: saved(sheet().convert("1"), "TIFF", compression="group4"),
    "G3": lambda: saved(sheet().convert("1"), "TIFF", compression="group3"),
    "plain bilevel TIFF": lambda: saved(sheet().convert("1"), "TIFF"),
    "BigTIFF": lambda: saved(sheet(), "TIFF", big_tiff=True),
    "float TIFF": lambda: saved(Image.fromarray(INK / np.float32(255)), "TIFF"),
    "16 bits": lambda: saved(Image.fromarray(INK.astype(np.uint16) * 257), "PNG"),
    "12 bits in 16": lambda: saved(Image.fromarray(INK.astype(np.uint16) * 16), "TIFF"),
    "16 bits, white as zero": lambda: saved(
        Image.fromarray((~INK).astype(np.uint16) * 257), "TIFF", tiffinfo={262: 0}
    ),
    "transparent": lambda: saved(Image.fromarray(np.dstack([INK * 0] * 3 + [~INK])), "PNG"),
    "transparent GIF": lambda: saved(Image.fromarray(INK // 255).convert("P"), "GIF", transparency=1),
    "grey as RGB": lambda: saved(sheet().convert("RGB"), "JPEG", quality=95),
    "CMYK": lambda: saved(sheet().convert("CMYK"), "JPEG", quality=95),
    "photograph with a preview": lambda: saved(sheet(), "MPO", save_all=True, append_images=[sheet(48, 64)]),
    "BMP": lambda: saved(sheet(), "BMP"),
    "WebP": lambda: saved(sheet(), "WEBP", lossless=True),
    "PNM": lambda: saved(sheet(), "PPM"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_grey_page_gives_the_same_pixels(form):
    pixels = only_page(FORMS[form]())
    assert pixels.shape == INK.shape
    assert pixels.dtype == np.uint8
    assert np.abs(pixels.astype(int) - INK).max() <= 4


def test_one_small_coloured_mark_keeps_the_page_in_colour():
    page = sheet(1500, 2000).convert("RGB")
    page.putpixel((700, 1999), (200, 30, 40))
    assert only_page(saved(page, "PNG"))[1999, 700].tolist() == [200, 30, 40]


@pytest.mark.parametrize("form", ["PNG", "TIFF", "JPEG"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_an_orientation_tag_is_applied(form, orientation):
    stored = sheet()
    stored.getexif()[274] = orientation
    pixels = only_page(saved(stored, form, exif=stored.getexif()))
    assert np.array_equal(pixels < 128, np.array(ImageOps.exif_transpose(stored)) < 128)


@pytest.mark.parametrize(
    ("rows", "tags", "shape"),
    [
        (1078, {"dpi": (204, 98)}, (2244, 1728)),
        (1078, {}, (2244, 1728)),
        (1078, {"dpi": (204, 98), "tiffinfo": {274: 6}}, (1728, 2244)),
        (2200, {"dpi": (204, 98)}, (2200, 1728)),
        (2200, {"dpi": (300, 1)}, (2200, 1728)),
        (1078, {"dpi": (200, 200)}, (1078, 1728)),
    ],
    ids=["standard", "untagged", "turned", "false tags", "absurd tags", "half a page"],
)
def test_fax_pixels_are_made_square_only_when_that_is_believable(rows, tags, shape):
    assert (
        only_page(saved(sheet(1728, rows).convert("1"), "TIFF", compression="group3", **tags)).shape == shape
    )


def test_a_thumbnail_is_not_a_page(tmp_path):
    with TiffImagePlugin.AppendingTiffWriter(tmp_path / "scan.tif", new=True) as file:
        for image, subfile in [
            (sheet(48, 64), 1),
            (sheet(number=1), 2),
            (sheet(48, 64), 1),
            (sheet(number=2), 2),
        ]:
            image.save(file, "TIFF", tiffinfo={254: subfile})
            file.newFrame()
    assert [(page.number, number_of(page)) for page in read_pages(tmp_path / "scan.tif")] == [(1, 1), (2, 2)]


@pytest.mark.parametrize("options", [{"compression": "group4"}, {}, {"big_tiff": True}])
def test_pages_are_the_same_from_memory_and_from_disk_and_the_file_is_untouched(options, tmp_path):
    (path := tmp_path / "scan.tif").write_bytes(data := several("TIFF", 3, **options))
    for source in (data, path):
        assert list(map(number_of, list(read_pages(source)))) == [1, 2, 3]
    assert path.read_bytes() == data


def test_a_page_is_reached_without_decoding_those_before_it(tmp_path):
    (path := tmp_path / "scan.tif").write_bytes(several("TIFF", 3, compression="tiff_adobe_deflate"))
    with Image.open(path) as image, path.open("r+b") as file:
        file.seek(image.tag_v2[273][0])
        file.write(b"garbage")
    assert [number_of(page) for page in read_pages(path, first=2)] == [2, 3]
    with pytest.raises(InputError, match="damaged"):
        next(read_pages(path))


def test_a_chain_of_directories_that_loops_ends():
    data = bytearray(saved(sheet(), "TIFF"))
    (entries,) = struct.unpack_from("<H", data, 8)
    struct.pack_into("<I", data, 10 + 12 * entries, 8)
    assert count_pages(bytes(data)) == 1


@pytest.mark.parametrize("form", ["PNG", "JPEG", "TIFF"])
def test_a_page_too_large_to_keep_is_shrunk_by_a_whole_factor(form, monkeypatch):
    monkeypatch.setattr(raster, "_KEPT_GREY_PIXELS", 100_000)
    assert np.array_equal(only_page(saved(sheet(), form)) < 128, INK[::2, ::2] < 128)


def test_the_public_samples_give_their_page_counts_and_none_is_black(data):
    for row in (data / "formats/expected.tsv").read_text().splitlines()[1:]:
        name, expected = row.split("\t")[:2]
        path = data / "formats" / name
        if expected == "refused":
            with pytest.raises(InputError, match="password"):
                count_pages(path)
        elif expected != "either":
            assert count_pages(path) == int(expected), name
            assert next(read_pages(path, first=int(expected))).pixels.max() > 100, name


def test_each_picture_of_a_heic_file_is_a_page():
    file = pillow_heif.from_pillow(sheet(number=2))
    file.add_from_pillow(sheet(number=5))
    file.save(data := io.BytesIO(), quality=90)
    assert numbers_in(data.getvalue()) == [2, 5]
