"""A long stack through the real workers against a short one, while live mail arrives. Linux only."""

import argparse
import statistics
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont, TiffImagePlugin

from inkroute.catalog.mail.documents import UNFINISHED
from inkroute.catalog.search import counts
from inkroute.mailroom.review import cutting
from inkroute.splitting.printing import draw_sheet
from tests.benchmarks.throughput import cpu_seconds, families, peak_megabytes
from tests.stack import RunningStack, fresh, until

_SIZE = (620, 877)
_SECONDS_BETWEEN_LETTERS = 10


class Run(NamedTuple):
    parts: int
    seconds: float
    cpu_seconds: float
    megabytes: dict[str, float]
    live_seconds: list[float]


def page(*lines):
    sheet = Image.new("1", _SIZE, 1)
    ImageDraw.Draw(sheet).multiline_text(
        (70, 70), "\n".join(lines), 0, ImageFont.load_default(16), spacing=14
    )
    return sheet


def write_stack(path, pages):
    """Small sheets, scanned on both sides: two bills of two sheets each, then a separator, and so on."""
    back, separator = page(), draw_sheet(None).resize(_SIZE)
    with TiffImagePlugin.AppendingTiffWriter(path, new=True) as file:
        for sheet in range(pages // 2):
            bill, number = divmod(sheet - sheet // 5, 2)
            front = page(f"Invoice No. {1000 + bill}", f"Page {number + 1} of 2")
            for side in (separator if sheet % 5 == 4 else front, back):
                side.save(file, "TIFF", compression="group4")
                file.newFrame()
    return path


def letter_seconds(stack, letter):
    began = time.perf_counter()
    stack.wait([stack.submit(fresh(letter))])
    return time.perf_counter() - began


def run(stack, file, split, letter=None):
    """Send a stack, and a `letter` now and then until all its parts are routed."""

    def busy():
        with stack.services.catalog.reading() as db:
            return counts.backlog(db, bulk=True)

    began, used, live = time.perf_counter(), cpu_seconds(stack, {}), []
    fields = {"split": split, "priority": "bulk"}
    id_ = stack.http.post("/v1/documents", files={"file": file.read_bytes()}, data=fields).json()["id"]
    while letter and busy():
        live.append(letter_seconds(stack, letter))
        time.sleep(_SECONDS_BETWEEN_LETTERS)
    until(lambda: not busy(), seconds=3600)
    seconds, cuts = time.perf_counter() - began, cutting.read_cuts(stack.services, id_)
    placed = [number for part in cuts.parts for number in part.pages]
    placed += [each.number for each in cuts.pages if each.blank or each.separator]
    assert sorted(placed) == list(range(1, cuts.file.page_count + 1)), "a page is lost or repeated"
    assert all(part.document.status not in (*UNFINISHED, "failed") for part in cuts.parts)
    peaks = {name: max(map(peak_megabytes, family)) for name, family in families(stack, {}).items()}
    return Run(len(cuts.parts), seconds, (cpu_seconds(stack, {}) - used).total(), peaks, live)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=2000)
    parser.add_argument("--split", default="auto", choices=("auto", "separators"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, letter = Path(scratch), Path(scratch, "letter.pdf")
        page("Dear Sir or Madam,", "Thank you for your order.").save(letter)
        with RunningStack(folder / "home", INKROUTE_INDEX_TEXT=0) as stack:
            stack.wait_for_workers()
            run(stack, write_stack(folder / "warm.tif", 20), options.split)
            idle = statistics.median(letter_seconds(stack, letter) for _ in range(5))
            short, long = (
                run(stack, write_stack(folder / f"{pages}.tif", pages), options.split, letter)
                for pages in (options.pages // 10, options.pages)
            )
    print(f"{options.pages} pages gave {long.parts} parts in {long.seconds:.0f} s; every page has its place")
    print(f"CPU time a page, against a stack of a tenth: x{long.cpu_seconds / short.cpu_seconds / 10:.2f}")
    print(
        f"{len(long.live_seconds)} live letters: median {statistics.median(long.live_seconds):.1f} s, "
        f"slowest {max(long.live_seconds):.1f} s, against {idle:.1f} s with no stack"
    )
    for name, megabytes in long.megabytes.items():
        print(f"  {name}: peak {megabytes:.0f} MB, against {short.megabytes[name]:.0f}")


if __name__ == "__main__":
    main()
