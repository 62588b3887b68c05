from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click

from inkroute.common.strings import storable
from inkroute.settings import Settings
from inkroute_workers.cli.home import actor, open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import (
    fields_option,
    jobs_option,
    metadata_option,
    paths_argument,
    split_option,
)
from inkroute_workers.cli.output import Line, answer, json_option, progress, report
from inkroute_workers.cli.tables import MAIL_COLUMNS, mail_rows


@click.command("ingest")
@paths_argument()
@click.option("--server", metavar="URL", help="Send the mail to this service, with INKROUTE_API_KEY.")
@click.option("--bulk", is_flag=True, help="An archive import: live mail goes ahead of it.")
@split_option
@fields_option
@metadata_option
@jobs_option
@json_option
def command(
    paths: tuple[Path, ...], server: str | None, jobs: int | None, as_json: bool, **options: Any
) -> None:
    """Store, route and deliver mail, and make it searchable. Returns when all is done."""
    files = expand(paths)
    lines = _by_server(server, files, options) if server else _here(files, options, jobs)
    report(lines, len(files), MAIL_COLUMNS, mail_rows, as_json, key="source")


def _here(files: Sequence[Path], options: Mapping[str, Any], jobs: int | None) -> Iterator[Line]:
    from inkroute.mailroom.flow import upkeep
    from inkroute_workers.delivery.local import deliver_now

    yield from answer_all(files, partial(_ingest, options), jobs)
    try:
        deliver_now(open_services())
    finally:
        upkeep.tidy_up(open_services())


def _ingest(options: Mapping[str, Any], path: Path) -> Line:
    from inkroute.mailroom.flow import local

    mail = local.ingest(open_services(), path, str(path), actor(), index=True, **options)
    return _for_input(path, mail.to_json())


def _by_server(server: str, files: Sequence[Path], options: Mapping[str, Any]) -> Iterator[Line]:
    from inkroute_workers.cli.client import Client

    def decision(id_: str, path: Path) -> Line:
        return _for_input(path, client.wait_for(id_))

    with closing(Client(server, Settings.load().api_key)) as client:
        send = partial(client.submit, **options)
        sent = [answer(path, send, "source") for path in progress(files, len(files), "Sending", bar=False)]
        for path, line in zip(files, sent, strict=True):
            yield line if line["error"] else answer(path, partial(decision, line["id"]), "source")


def _for_input(path: Path, document: Line) -> Line:
    """The same bytes may be stored under an earlier name, but each line answers its own input."""
    return document | {"source": storable(str(path))}
