from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.home import actor, at_a_terminal, catch_up, open_services
from inkroute_workers.cli.options import FILE
from inkroute_workers.cli.output import json_option, note, print_json, print_table

if TYPE_CHECKING:
    from inkroute.mailroom.setups.planning import Report

_OUTCOMES = ("added", "changed", "removed", "unchanged", "kept")


@click.command("import")
@click.argument("file", type=FILE)
@click.option(
    "--replace", is_flag=True, help="Also remove the senders, evidence and entries that the file lacks."
)
@click.option("--dry-run", is_flag=True, help="Only show the changes.")
@click.option("--yes", is_flag=True, help="Do not ask at a terminal. A script is never asked.")
@json_option
def command(file: Path, replace: bool, dry_run: bool, yes: bool, as_json: bool) -> None:
    """Show what an exported set-up would change here, and then put all of it in force."""
    from inkroute.mailroom.setups.importing import import_setup

    def approve(report: "Report") -> bool:
        if not as_json:
            _show(report)
        if dry_run or report.is_empty:
            return False
        return yes or not at_a_terminal() or click.confirm("Make these changes?", abort=True, err=True)

    report = import_setup(open_services(), file, actor(), replace=replace, approve=approve)
    if as_json:
        print_json(report.to_json())
    if report.stored:
        note("The set-up is in force.")
        catch_up()
    else:
        note("This home has all of it already." if report.is_empty else "Nothing was stored.")


def _show(report: "Report") -> None:
    if report.changes:
        print_table(("Part", "Change", "What"), [tuple(each.values()) for each in report.changes])
        click.echo()
    if report.counts:
        rows = [(part, *(counts[each] for each in _OUTCOMES)) for part, counts in report.counts.items()]
        print_table(("In all", *(each.capitalize() for each in _OUTCOMES)), rows)
    note(*report.warnings)
