from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import InputError
from inkroute.names import REVIEW
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import actor, jobs_option, open_services
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_table, progress

if TYPE_CHECKING:
    from inkroute.catalog.learnt import Version

_COLUMNS = ("Version", "In force", "Documents", "Senders", "Delivered", "Of those wrong", "Suggested rightly")


@click.command("learn")
@click.argument(
    "folder", metavar="[DIR]", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option(
    "--precision",
    type=click.FloatRange(0.5, 1, max_open=True),
    metavar="P",
    help="Act only where it is right at least this often.  [default: the last one used, or 0.99]",
)
@click.option("--status", is_flag=True, help="List the versions that are kept, and change nothing.")
@click.option("--rollback", is_flag=True, help="Go back to the version before this one, and stay there.")
@click.option("--off", is_flag=True, help="Route by nothing that was learnt.")
@click.option("--forget", is_flag=True, help="The same, and erase it and the text kept from sorted folders.")
@jobs_option
@json_option
def command(
    folder: Path | None,
    precision: float | None,
    status: bool,
    rollback: bool,
    off: bool,
    forget: bool,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Learn the routing from mail sorted into DIR/<department>/, and from reviewers' decisions."""
    from inkroute.mailroom.flow import upkeep
    from inkroute.mailroom.rules import learning

    if sum([bool(folder or precision), status, rollback, off, forget]) > 1:
        raise click.UsageError("Choose one of DIR or --precision, --status, --rollback, --off and --forget.")
    services = open_services()
    if status:
        _show(learning.versions(services), as_json)
        return
    unreadable = _read_folder(folder, jobs, as_json) if folder else 0
    if off or forget:
        learning.switch_off(services, actor(), forget)
        note("Nothing that was learnt is in force.")
    else:
        version = (
            learning.roll_back(services, actor())
            if rollback
            else learning.learn(services, actor(), precision)
        )
        _show([version], as_json)
        _advise(version)
    upkeep.catch_up(services)
    if unreadable:
        raise SystemExit(1)


def _read_folder(folder: Path, jobs: int | None, as_json: bool) -> int:
    """Read every sorted file, and say how many could not be read."""
    from inkroute.routing.departments import as_department, checked_department

    departments, unreadable = {}, 0
    for file in expand([folder]):
        first, *rest = file.relative_to(folder).parts
        name = as_department(first) or first
        if not rest or name == REVIEW:
            note(f"{file} is left out: it is in no department's folder.")
        else:
            departments[file] = checked_department(name)
    if not departments:
        raise InputError("nothing_sorted", f"{folder} has no sorted mail. Put it in DIR/<department>/.")
    lines = answer_all(list(departments), partial(_read, departments), jobs)
    for line in progress(lines, len(departments), "Reading"):
        if line["error"]:
            unreadable += 1
            print_json(line) if as_json else note(f"{line['source']}: {line['error']['message']}")
    return unreadable


def _read(departments: dict[Path, str], file: Path) -> Line:
    from inkroute.mailroom.rules import learning

    learning.add_sorted(open_services(), file, departments[file])
    return {"source": str(file), "error": None}


def _show(versions: list["Version"], as_json: bool) -> None:
    if as_json:
        for version in versions:
            print_json(version.to_json())
    elif versions:
        print_table(_COLUMNS, [_row(version) for version in versions])
        note("The shares are of the sorted mail, each document judged by a model that had not seen it.")
    else:
        note("Nothing has been learnt. Start with `inkroute learn DIR`.")


def _row(version: "Version") -> list[str]:
    report = version.report
    counts = [version.version, "yes" if version.in_force else "no", report["documents"], report["senders"]]
    return [*map(str, counts), *(f"{report[share]:.1%}" for share in ("delivered", "wrong", "suggested"))]


def _advise(version: "Version") -> None:
    report = version.report
    if report["too_few"]:
        note(f"Too little mail to learn the topics of: {', '.join(report['too_few'])}.")
    if not report["delivered"]:
        note(
            f"Nothing is right {report['precision']:.1%} of the time yet, so it only suggests departments. "
            "Give it more sorted mail, or a lower --precision."
        )
