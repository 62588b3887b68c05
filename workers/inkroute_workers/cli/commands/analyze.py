from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inkroute.errors import SetupError
from inkroute_workers.cli.home import open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import (
    FILE,
    OUT_FOLDER,
    encoding_option,
    fields_option,
    jobs_option,
    metadata_option,
    paths_argument,
    split_option,
)
from inkroute_workers.cli.output import Line, json_option, report, writing_to
from inkroute_workers.cli.tables import MAIL_COLUMNS, mail_rows

if TYPE_CHECKING:
    from inkroute.values import MarkedPage, Page

_LONGEST_STEM = 50


@click.command("analyze")
@paths_argument()
@click.option(
    "--min-score", type=click.FloatRange(0, 1), metavar="S", help="Report marks from this detection score up."
)
@click.option("--rules", type=FILE, help="Route by this file, not by the saved rules.")
@click.option("--draw", type=OUT_FOLDER, metavar="DIR", help="Write each page here with its marks drawn.")
@encoding_option
@split_option
@fields_option
@metadata_option
@jobs_option
@json_option
def command(
    paths: tuple[Path, ...],
    rules: Path | None,
    draw: Path | None,
    encoding: str,
    jobs: int | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the marks and the sender, and say where the mail would go. Stores nothing."""
    files = expand(paths)
    if rules:
        from inkroute.routing import parse_rules

        options["rules"] = parse_rules(rules.read_bytes(), str(rules), encoding)
    work = partial(_analyze, _picture_names(files, draw) if draw else {}, **options)
    report(answer_all(files, work, jobs), len(files), MAIL_COLUMNS, mail_rows, as_json, key="source")


def _analyze(pictures: Mapping[Path, Path], path: Path, **options: Any) -> Line:
    services = open_services()
    from inkroute.mailroom.analysis import analyze

    draw = partial(_draw, pictures[path]) if pictures else None
    return analyze(services, path, str(path), on_page=draw, **options).to_json()


def _picture_names(files: Sequence[Path], folder: Path) -> dict[Path, Path]:
    """Files that share a stem get `stem`, `stem~2` and so on, so that no picture replaces another."""
    seen, names = Counter[str](), {}
    for file in files:
        stem = file.stem[:_LONGEST_STEM].replace("~", "-")
        seen[stem.casefold()] += 1
        count = seen[stem.casefold()]
        names[file] = folder / (stem if count == 1 else f"{stem}~{count}")
    return names


def _draw(stem: Path, page: "Page", marked: "MarkedPage") -> None:
    from inkroute.common.drawing import annotate
    from inkroute.common.imaging import encode_png

    with writing_to(stem.parent, "Give --draw another folder.", SetupError):
        stem.parent.mkdir(parents=True, exist_ok=True)
        Path(f"{stem}.page-{page.number}.png").write_bytes(encode_png(annotate(page, marked)))
