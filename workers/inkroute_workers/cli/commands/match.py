from pathlib import Path

import click

from inkroute.names import Kind
from inkroute_workers.cli.home import open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import kind_option, paths_argument
from inkroute_workers.cli.output import Line, json_option, note, report_each
from inkroute_workers.cli.tables import scored, sender


@click.command("match")
@paths_argument("CROP...")
@kind_option
@json_option
def command(paths: tuple[Path, ...], kind: Kind, as_json: bool) -> None:
    """Name cropped marks."""
    from inkroute import pipeline
    from inkroute.mailroom.crops import read_crop

    services, files = open_services(), expand(paths)
    gallery = services.galleries.of(kind)
    if not gallery:
        note(f"The gallery holds no {kind}. Enrol one with `inkroute gallery add`.")

    def match(path: Path) -> Line:
        return pipeline.name(services.method, kind, read_crop(path), gallery).to_json()

    def rows(line: Line) -> list[tuple[str, str]]:
        return [(sender(line), ", ".join(map(scored, line["candidates"])))]

    report_each(files, match, ("Crop", "Match", "Candidates"), rows, as_json)
