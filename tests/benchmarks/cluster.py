"""PostgreSQL, Redis and S3 on this machine, and generated mail, for the benchmarks of the service."""

import io
import tempfile
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import zxingcpp
from PIL import Image

from inkroute.pages import read_pages
from inkroute.samples.demo import write_demo
from inkroute.samples.letters import DPI
from inkroute_workers.stack import servers
from tests.postgresql import PostgreSQL
from tests.servers import Bundled


class Cluster(NamedTuple):
    """`settings` lead to the three servers. `demo` holds the demo's gallery, rules and mail."""

    folder: Path
    demo: Path
    postgresql: PostgreSQL
    redis: Bundled
    s3: Bundled
    settings: dict[str, str]


@contextmanager
def cluster(fsync=False):
    with ExitStack() as opened:
        folder = Path(opened.enter_context(tempfile.TemporaryDirectory(prefix="inkroute-cluster-")))
        write_demo(folder / "demo")
        postgresql = opened.enter_context(closing(PostgreSQL(fsync)))
        redis = Bundled(servers.valkey(folder / "redis", folder))
        opened.callback(redis.stop)
        s3 = Bundled(servers.s3(folder / "s3", folder))
        opened.callback(s3.stop)
        settings = (
            {"INKROUTE_DATABASE_URL": postgresql.new_database()} | redis.environment() | s3.environment()
        )
        yield Cluster(folder, folder / "demo", postgresql, redis, s3, settings)


def scanned_letters(demo):
    """The demo's letters as a mailroom's scanner gives them: in black and white."""
    pages = (page for file in sorted((demo / "mail").iterdir()) for page in read_pages(file))
    greys = (Image.fromarray(page.pixels).convert("L") for page in pages)
    return [grey.point(lambda level: 255 * (level > 185), "1") for grey in greys]


def separator_sheet(size):
    code = zxingcpp.create_barcode("PATCHT", zxingcpp.BarcodeFormat.Code39)
    bars = Image.fromarray(np.array(zxingcpp.write_barcode_to_image(code, 5)))
    sheet = Image.new("1", size, 1)
    sheet.paste(bars, ((size[0] - bars.width) // 2, size[1] // 3))
    return sheet


def tiff(pages):
    file = io.BytesIO()
    pages[0].save(file, "TIFF", save_all=True, append_images=pages[1:], compression="group4", dpi=(DPI, DPI))
    return file.getvalue()
