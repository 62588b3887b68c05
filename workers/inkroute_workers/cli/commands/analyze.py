from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import SetupError
from inkroute.names import SplitMode
from inkroute_workers.cli.inputs import encoding_option, expand, paths_argument
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import (
    fields_option,
    jobs_option,
    metadata_option,
    open_services,
    split_option,
)
from inkroute_workers.cli.output import Line, json_option, report
from inkroute_workers.cli.tables import MAIL_COLUMNS, mail_rows

if TYPE_CHECKING:
    from inkroute.routing import Rules
    from inkroute.values import MarkedPage, Page

_LONGEST_STEM = 50


@click.command("analyze")
@paths_argument()
@click.option(
    "--min-score", type=click.FloatRange(0, 1), metavar="S", help="Report marks from this detection score up."
)
@click.option(
    "--rules",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Route by this file, not by the saved rules.",
)
@click.option(
    "--draw",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write each page here with its marks drawn.",
)
@encoding_option
@split_option
@fields_option
@metadata_option
@jobs_option
@json_option
def command(
    paths: tuple[Path, ...],
    min_score: float | None,
    rules: Path | None,
    draw: Path | None,
    encoding: str,
    split: SplitMode,
    fields: bool,
    metadata: dict[str, str],
    jobs: int | None,
    as_json: bool,
) -> None:
    """Find the marks and the sender, and say where the mail would go. Stores nothing."""
    files, parsed = expand(paths), None
    if rules:
        from inkroute.routing import parse_rules

        parsed = parse_rules(rules.read_bytes(), str(rules), encoding)
    work = partial(
        _analyze, parsed, min_score, split, fields, metadata, _picture_names(files, draw) if draw else {}
    )
    report(answer_all(files, work, jobs), len(files), MAIL_COLUMNS, mail_rows, as_json, key="source")


def _analyze(
    rules: "Rules | None",
    min_score: float | None,
    split: SplitMode,
    fields: bool,
    metadata: Mapping[str, str],
    pictures: Mapping[Path, Path],
    path: Path,
) -> Line:
    services = open_services()  # first, since it imports the library more quickly
    from inkroute.mailroom.analysis import analyze

    draw = partial(_draw, pictures[path]) if pictures else None
    return analyze(
        services,
        path,
        str(path),
        metadata=metadata,
        rules=rules,
        min_score=min_score,
        split=split,
        fields=fields,
        on_page=draw,
    ).to_json()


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

    try:
        stem.parent.mkdir(parents=True, exist_ok=True)
        Path(f"{stem}.page-{page.number}.png").write_bytes(encode_png(annotate(page, marked)))
    except OSError as error:
        raise SetupError(
            "cannot_write",
            f"{stem.parent} cannot be written to ({error.strerror}). Give --draw another folder.",
        ) from error
