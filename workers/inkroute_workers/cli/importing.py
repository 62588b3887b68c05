"""The `import` command of senders, recipients and references."""

import importlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute_workers.cli.home import actor, catch_up, open_services
from inkroute_workers.cli.options import ANY_PATH, encoding_option, pairs
from inkroute_workers.cli.output import json_option, note, print_json, print_table, say

if TYPE_CHECKING:
    from inkroute.mailroom.lists.report import Report

_MOST_SHOWN = 20
"""Of the rows with one outcome, in the table. The JSON has more."""
_REJECTED = "Nothing was imported. Mend the rejected rows, or leave them out with --skip-rejected."


def import_command(listed: str, summary: str, replaces: bool = True) -> click.Command:
    """`listed` names a module of `inkroute.mailroom.lists`."""

    @click.command(
        "import", help=f"{summary}\n\nFILE is CSV or XLSX. If a row is rejected, nothing is stored."
    )
    @click.argument("file", type=ANY_PATH)
    @click.option("--dry-run", is_flag=True, help="Report what would change, and store nothing.")
    @click.option("--replace", is_flag=True, hidden=not replaces, help="Remove the entries that FILE lacks.")
    @click.option("--skip-rejected", is_flag=True, help="Store the other rows even if some are rejected.")
    @click.option("--to", metavar="DEPARTMENT", help="The department of rows that name none.")
    @click.option(
        "--column",
        multiple=True,
        callback=pairs,
        metavar="NAME=VALUE",
        help="Say which title a column has, as in department=Desk; repeatable.",
    )
    @click.option("--sheet", metavar="NAME", help="The sheet of a workbook that has several lists.")
    @encoding_option
    @json_option
    def command(
        file: Path, column: dict[str, str], sheet: str | None, encoding: str, as_json: bool, **options: Any
    ) -> None:
        from inkroute.mailroom.lists.files import Source
        from inkroute.mailroom.lists.report import Options

        services, source = open_services(), Source(file, storable(str(file)), encoding, sheet, column)
        try:
            module = importlib.import_module(f"inkroute.mailroom.lists.{listed}")
            report: Report = module.import_list(services, source, Options(**options), actor())
        except InputError as error:
            if as_json:
                print_json({"source": source.name, "error": error.to_json(), "stored": False})
            raise
        if as_json:
            print_json(report.to_json())
        else:
            _print(report)
        if report.error:
            note(f"inkroute: {report.error}" if as_json else _REJECTED)
            sys.exit(1)
        if report.stored:
            catch_up()

    return command


def _print(report: "Report") -> None:
    from inkroute.mailroom.lists.report import OUTCOMES

    rows: list[tuple[object, ...]] = []
    for outcome in OUTCOMES[:-1]:
        shown = [each for each in report.rows if each.outcome == outcome][:_MOST_SHOWN]
        rows += shown
        if more := report.counts[outcome] - len(shown):
            rows.append(("", outcome, f"and {more:,} more", ""))
    if rows:
        print_table(("Row", "Outcome", "Entry", "Why or what"), rows)
    read = [f"{name} from {' and '.join(map(repr, titles))}" for name, titles in report.columns.items()]
    counts = [
        f"{report.counts[each]:,} {each}"
        for each in reversed(OUTCOMES)
        if each != "note" and report.counts[each]
    ]
    say(f"Read {', '.join(read)}.")
    if report.other_columns:
        say(f"Other columns: {', '.join(report.other_columns)}.")
    if new := report.new_departments:
        rest = f" and {len(new) - _MOST_SHOWN:,} more" if len(new) > _MOST_SHOWN else ""
        say(f"New departments: {', '.join(new[:_MOST_SHOWN])}{rest}.")
    say(f"{'Imported' if report.stored else 'Tried, and stored nothing'}: {', '.join(counts) or 'no rows'}.")
    note(*(f"Warning: {warning}" for warning in report.warnings))
