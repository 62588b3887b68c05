from pathlib import Path

import click

from inkroute_workers.cli.home import open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import jobs_option, paths_argument
from inkroute_workers.cli.output import Line, json_option, report


@click.command("text")
@paths_argument()
@jobs_option
@json_option
def command(paths: tuple[Path, ...], jobs: int | None, as_json: bool) -> None:
    """Read the pages' text, seals and barcodes. Stores nothing."""
    files = expand(paths)
    report(answer_all(files, _read, jobs), len(files), ("File", "Page", "Text"), _rows, as_json, key="source")


def _read(path: Path) -> Line:
    from inkroute.mailroom.analysis import read_text

    return read_text(open_services(), path, str(path)).to_json()


def _rows(line: Line) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for message in line.get("messages", ()):
        said = filter(None, (message["subject"], *message["text"].splitlines()))
        rows += [("" if row else "message", text) for row, text in enumerate(said)]
    for page in line["pages"]:
        texts = [each["text"] for each in page["lines"]]
        texts += [f"(seal) {seal['text']}" for seal in page["seals"]]
        texts += [f"({code['format']}) {code['text']}" for code in page["barcodes"]]
        rows += [("" if row else page["number"], text) for row, text in enumerate(texts or ["(no text)"])]
    return rows
