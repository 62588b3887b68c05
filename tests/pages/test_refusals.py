import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.errors import InputError
from inkroute.pages import MAX_BYTES, MAX_PAGES, count_pages, read_pages
from tests import needs
from tests.benchmarks.long_files import measure, write_long_file
from tests.pages.made import message, refusal_of, saved, several, sheet

WHOLE = {
    "TIFF": several("TIFF", 3, compression="group4"),
    "plain TIFF": saved(sheet(), "TIFF"),
    "PDF": several("PDF", 3),
    "PNG": saved(sheet(), "PNG"),
    "JPEG": saved(sheet(), "JPEG"),
    "mail": bytes(message(("a.tif", several("TIFF", 2, compression="group4")))),
}
CAPPED = """
import resource, sys
from pathlib import Path
from inkroute.errors import InputError
from inkroute.pages import read_pages
from inkroute.pages.pictures import picture, tiff
from inkroute.pages.mail import mime

held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 60 * 2**20,) * 2)
for name in sys.argv[1:]:
    try:
        next(read_pages(Path(name)))
    except InputError as error:
        print(error.code, "memory" in error.message)
"""


def code_of(source):
    return refusal_of(source).code


def tiff_of_headers(width, height, pages=1):
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in [(256, width), (257, height)])
    following = [8 + 30 * page for page in range(1, pages)] + [0]
    return b"II*\0\x08\0\0\0" + b"".join(
        b"\x02\0" + entries + struct.pack("<I", offset) for offset in following
    )


def png_that_claims(width, height):
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    return WHOLE["PNG"][:12] + header + struct.pack(">I", zlib.crc32(header)) + WHOLE["PNG"][33:]


def test_what_is_not_a_scan_is_refused_with_its_cause(tmp_path):
    assert code_of(b"") == "empty"
    assert code_of(b"\1not a picture\n") == "unsupported"
    assert code_of(tmp_path / "missing.pdf") == code_of(tmp_path) == "unreadable"
    with pytest.raises(InputError, match="Office document"):
        count_pages(b"PK\x03\x04")


def test_the_limits_admit_what_offices_send():
    assert count_pages(tiff_of_headers(9920, 14_032)) == count_pages(png_that_claims(5100, 8400)) == 1
    assert count_pages(tiff_of_headers(2480, 3508, MAX_PAGES)) == MAX_PAGES


@pytest.mark.parametrize("first", [0, 4])
def test_a_page_that_is_not_there_is_an_error(first):
    with pytest.raises(InputError, match="from 1 to 3"):
        next(read_pages(WHOLE["PDF"], first))


@pytest.mark.parametrize("form", WHOLE)
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_cut_file_is_refused_and_never_read_in_part(form, share):
    assert code_of(WHOLE[form][: int(share * len(WHOLE[form]))]) == "truncated"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("form", WHOLE)
@given(changes=st.lists(st.tuples(st.integers(0, 700), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_corrupted_file_gives_whole_pages_or_an_error_about_the_input(form, changes):
    data = bytearray(WHOLE[form])
    for place, value in changes:
        data[place % len(data)] = value
    try:
        pages = list(read_pages(bytes(data)))
    except InputError as error:
        assert error.message.endswith(".")
    else:
        assert len(pages) == count_pages(bytes(data))
        assert all(page.pixels.dtype == np.uint8 and page.pixels.size for page in pages)


def test_files_past_the_limits_are_refused_under_a_memory_cap(tmp_path):
    if sys.platform != "linux":
        needs.missing("the memory cap needs Linux")
    files = {
        "wide.tif": tiff_of_headers(60_000, 60_000),
        "wide.png": png_that_claims(9000, 9000),
        "wide.eml": bytes(message(("a.png", png_that_claims(9000, 9000)))),
        "long.tif": tiff_of_headers(8, 8, MAX_PAGES + 1),
        "heavy.pdf": WHOLE["PDF"],
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    with (tmp_path / "heavy.pdf").open("r+b") as file:
        file.truncate(MAX_BYTES + 1)
    printed = subprocess.check_output([sys.executable, "-c", CAPPED, *files], cwd=tmp_path, text=True)
    codes = ["too_many_pixels"] * 3 + ["too_many_pages", "too_large"]
    assert printed.splitlines() == [f"{code} False" for code in codes]


@pytest.mark.parametrize("form", ["TIFF", "PDF"])
def test_a_long_file_needs_no_more_memory_than_a_short_one(form, tmp_path):
    short, long = (measure(write_long_file(tmp_path, form, pages, (850, 1100))) for pages in (5, 150))
    assert long.pages == 150
    assert long.megabytes < short.megabytes + 10
