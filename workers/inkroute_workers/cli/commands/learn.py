from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.home import actor, catch_up, confirm_departments, open_services
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import FOLDER, jobs_option
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_listing, progress

if TYPE_CHECKING:
    from inkroute.catalog.directory.learnt import Version
    from inkroute.mailroom.rules.learning import Misfiled
    from inkroute.mailroom.services import Services
    from inkroute.mailroom.sorted.folders import Archive

_MOST_MISFILED = 10
_COLUMNS = ("Version", "In force", "Documents", "Senders", "Delivered", "Of those wrong", "Suggested rightly")


@click.command("learn")
@click.argument("folder", metavar="[DIR]", required=False, type=FOLDER)
@click.option(
    "--precision",
    type=click.FloatRange(0.5, 1, max_open=True),
    metavar="P",
    help="Act only where it is right at least this often.  [default: the last one used, or 0.99]",
)
@click.option("--status", is_flag=True, help="List the versions that are kept, and change nothing.")
@click.option("--rollback", is_flag=True, help="Undo the last version, with the senders that it found.")
@click.option("--off", is_flag=True, help="Route by nothing that was learnt.")
@click.option("--forget", is_flag=True, help="The same, and erase it, its senders and the sorted files.")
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
    """Learn the senders and the routing from mail sorted into DIR/<department>/, and from reviewers."""
    from inkroute.mailroom.rules import learning

    if sum([bool(folder or precision), status, rollback, off, forget]) > 1:
        raise click.UsageError("Choose one of DIR or --precision, --status, --rollback, --off and --forget.")
    services, unreadable = open_services(), 0
    if status:
        _show(learning.versions(services), as_json)
        return
    if off or forget:
        learning.switch_off(services, actor(), forget)
        note("Nothing that was learnt is in force.")
    elif rollback:
        if earlier := learning.roll_back(services, actor()):
            _show([earlier], as_json)
        else:
            note("That is undone, and nothing that was learnt is in force.")
    else:
        try:
            unreadable = _read_folder(services, folder, jobs, as_json) if folder else 0
            version = learning.learn(services, actor(), precision, progress)
        except KeyboardInterrupt:
            note("Stopped. What is in force has not changed. The same command goes on from here.")
            raise
        _show([version], as_json)
        _advise(version, learning.misfiled(services))
    catch_up()
    if unreadable:
        raise SystemExit(1)


def _read_folder(services: "Services", folder: Path, jobs: int | None, as_json: bool) -> int:
    """Read every sorted file, and say how many could not be read."""
    from inkroute.mailroom.sorted.folders import Archive
    from inkroute.mailroom.sorted.reading import files_to_read

    archive = Archive.at(services, folder)
    confirm_departments(archive.departments.values())
    files, left_out = files_to_read(services, archive, progress)
    for file, why in left_out.items():
        note(f"{file} is left out: {why}.")
    unreadable = 0
    for line in progress(answer_all(files, partial(_read, archive), jobs), len(files), "Reading"):
        if line["error"]:
            unreadable += 1
            print_json(line) if as_json else note(f"{line['source']}: {line['error']['message']}")
    return unreadable


def _read(archive: "Archive", file: Path) -> Line:
    services = open_services()
    from inkroute.mailroom.sorted.reading import add_sorted

    add_sorted(services, file, archive.department(file))
    return {}


def _show(versions: list["Version"], as_json: bool) -> None:
    none = "Nothing has been learnt. Start with `inkroute learn DIR`."
    print_listing(versions, as_json, _COLUMNS, _row, none)
    if versions and not as_json:
        note(
            "The shares are of the sorted mail, each document judged by what the others taught. "
            "Where senders have few documents, later mail does better."
        )


def _row(version: "Version") -> list[str]:
    report = version.report
    counts = [version.version, "yes" if version.in_force else "no", report["documents"], report["senders"]]
    wrong = f"{report['wrong']:.1%}" if report["delivered"] else "none delivered"
    return [*map(str, counts), f"{report['delivered']:.1%}", wrong, f"{report['suggested']:.1%}"]


def _advise(version: "Version", misfiled: Sequence["Misfiled"]) -> None:
    report = version.report
    if report["senders"]:
        note(
            f"Senders given a department: {report['trusted']}. Whose mail went to several: {report['torn']}. "
            f"Documents that it takes to trust one: {report['documents_needed'] or 'over 100'}."
        )
    for each in misfiled[:_MOST_MISFILED]:
        note(f"{each.source} may be misfiled: the mail of {each.sender} goes to {each.department}.")
    if len(misfiled) > _MOST_MISFILED:
        note(f"So may {len(misfiled) - _MOST_MISFILED} more. `inkroute trial DIR` lists them all.")
    if report["too_few"]:
        note(f"Too little mail to learn the topics of: {', '.join(report['too_few'])}.")
    if report["delivered"] or report["trusted"]:
        note("Before you go live, measure it on sorted mail that it has not seen: `inkroute trial DIR`.")
    else:
        note(
            f"Nothing is right {report['precision']:.1%} of the time yet, so it only suggests departments. "
            "Give it more sorted mail, or a lower --precision."
        )
