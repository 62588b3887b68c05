from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.inputs import encoding_option
from inkroute_workers.cli.new_departments import confirm_departments
from inkroute_workers.cli.options import actor, open_services
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_table

if TYPE_CHECKING:
    from inkroute.mailroom.rules.dry_runs import DryRun
    from inkroute.mailroom.services import Services

_file_argument = click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))


@click.group("rules")
def command() -> None:
    """Check, save and show the routing rules."""


@command.command("check")
@_file_argument
@click.option(
    "--all",
    "all_mail",
    is_flag=True,
    help="Try all stored mail.  [default: the newest 2,000 documents, and all that saving could move]",
)
@encoding_option
@json_option
def check(file: Path, all_mail: bool, encoding: str, as_json: bool) -> None:
    """Look for mistakes, and list the stored mail that these rules would route differently."""
    from inkroute.mailroom.rules.dry_runs import DRY_RUN_DOCUMENTS
    from inkroute.mailroom.rules.editing import rule_warnings
    from inkroute.routing import parse_rules

    services, text = open_services(), _read(file, encoding)
    proposed = parse_rules(text, str(file))
    runs = [] if services.catalog.absent else _dry_runs(services, text, all_mail)
    count, moves = len(proposed), [move.to_json() for run in runs for move in run.moves]
    if as_json:
        for move in moves:
            print_json(move)
    elif moves:
        print_table(("Source", "Now", "Would go to", "Rule", "When saved"), map(_row, moves))
    for warning in (warnings := rule_warnings(services, proposed)):
        note(warning)
    if by_hand := sum((run.by_hand for run in runs), Counter[str]()):
        note(
            f"Of the mail that a person routed, these rules would send {by_hand['same']} to the same place, "
            f"{by_hand['elsewhere']} elsewhere and {by_hand['review']} to review."
        )
    if unread := sum(run.unread for run in runs):
        note(f"Stored documents whose text these rules need, but which is not read yet: {unread}.")
    if len(runs) > 1 and not all_mail:
        note(
            f"The newest {DRY_RUN_DOCUMENTS:,} documents were tried, and all that saving could move. "
            "--all tries every one."
        )
    verdict = f"has {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else "is valid"
    note(
        f"{file} {verdict}. Rules: {count}. Stored documents that would be routed differently: {len(moves)}."
    )


@command.command("set")
@_file_argument
@encoding_option
def set_(file: Path, encoding: str) -> None:
    """Put these rules in force, also for the mail that is waiting in review."""
    from inkroute.mailroom.flow import upkeep
    from inkroute.mailroom.rules.editing import rule_warnings, save_rules
    from inkroute.routing import parse_rules

    services, text = open_services(), _read(file, encoding)
    confirm_departments(services, parse_rules(text, str(file)).destinations)
    saved = save_rules(services, text, actor(), str(file))
    note(f"Version {saved.version} of the rules is in force.")
    for warning in rule_warnings(services):
        note(warning)
    upkeep.catch_up(services)


@command.command("show")
@click.option("--version", type=click.IntRange(1), metavar="N", help="An earlier version.")
def show(version: int | None) -> None:
    """Print the rules in force."""
    from inkroute.catalog.directory import rules

    with open_services().catalog.reading() as db:
        saved = rules.get(db, version)
    if saved.version:
        click.echo(saved.text, nl=False)
    else:
        note("There are no rules yet. Save some with `inkroute rules set FILE`.")


def _row(move: Line) -> tuple[str, ...]:
    stays = f"stays, as {move['decided_by']} decided" if move["decided_by"] else "stays"
    route = move["route"]
    return move["source"], move["from"], route["to"], route["rule"], "moves" if move["follows"] else stays


def _read(file: Path, encoding: str) -> str:
    from inkroute.common.textfiles import decode_text

    return decode_text(file.read_bytes(), str(file), encoding)


def _dry_runs(services: "Services", text: str, all_mail: bool) -> list["DryRun"]:
    from inkroute.mailroom.rules.dry_runs import DRY_RUN_DOCUMENTS, dry_run

    runs = [dry_run(services, text, limit=DRY_RUN_DOCUMENTS)]
    while runs[-1].after:
        runs.append(dry_run(services, text, after=runs[-1].after, following=not all_mail))
    return runs
