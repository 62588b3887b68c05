"""Memory and time a page for a long file against a 5-page one, and reading against Pillow's bare decoding."""

import argparse
import io
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pypdfium2
from PIL import Image, TiffImagePlugin

from inkroute.pages import read_pages

# A process of its own, so that the peak is this file's alone.
_READ = """
import json, re, sys, time
from pathlib import Path
from inkroute.pages import count_pages, read_pages

path = Path(sys.argv[1])
next(read_pages(path))
start = time.process_time()
pages = sum(1 for _ in read_pages(path))
whole = time.process_time()
next(read_pages(path, first=pages))
peak = int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) / 1024
print(json.dumps([pages, peak, (whole - start) / pages, time.process_time() - whole]))
"""


class Cost(NamedTuple):
    pages: int
    megabytes: float
    seconds_a_page: float
    seconds_to_last: float


def speckled_page(size):
    specks = np.random.default_rng(0).random((size[1] // 6, size[0] // 6)) > 0.08
    return Image.fromarray(specks).resize(size)


def write_long_file(folder, form, pages, size):
    path, page = folder / f"{pages}.{form.lower()}", speckled_page(size)
    if form == "TIFF":
        with TiffImagePlugin.AppendingTiffWriter(path, new=True) as file:
            for _ in range(pages):
                page.save(file, "TIFF", compression="group4")
                file.newFrame()
        return path
    page.convert("L").save(single := io.BytesIO(), "PDF", resolution=size[0] / 8.5, quality=30)
    document = pypdfium2.PdfDocument.new()
    for _ in range(pages):
        document.import_pages(pypdfium2.PdfDocument(single.getvalue()))
    document.save(path)
    return path


def measure(path):
    return Cost(*json.loads(subprocess.check_output([sys.executable, "-c", _READ, path])))


def least_seconds(work):
    times = []
    for _ in range(30):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=500)
    pages = parser.parse_args().pages
    with tempfile.TemporaryDirectory() as scratch:
        for form, size in (("TIFF", (2550, 3300)), ("PDF", (1275, 1650))):
            short, long = (measure(write_long_file(Path(scratch), form, n, size)) for n in (5, pages))
            print(
                f"{form}, {pages} pages against 5: {long.megabytes:.0f} MB against {short.megabytes:.0f}, "
                f"time a page x{long.seconds_a_page / short.seconds_a_page:.2f}, "
                f"the last page alone costs {long.seconds_to_last / long.seconds_a_page:.1f} pages"
            )
        path = write_long_file(Path(scratch), "TIFF", 1, (2550, 3300))
        ratio = least_seconds(lambda: list(read_pages(path))) / least_seconds(lambda: Image.open(path).load())
        print(f"G4 page to array: x{ratio:.2f} of Pillow's bare load")


if __name__ == "__main__":
    main()
