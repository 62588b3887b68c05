from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.home import actor, catch_up, confirm_departments, open_services
from inkroute_workers.cli.options import FILE, encoding_option
from inkroute_workers.cli.output import json_option, note, print_listing

if TYPE_CHECKING:
    from inkroute.mailroom.rules.dry_runs import DryRun, Move
    from inkroute.mailroom.services import Services

_file_argument = click.argument("file", type=FILE)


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
    moves = [move for run in runs for move in run.moves]
    print_listing(moves, as_json, ("Source", "Now", "Would go to", "Rule", "When saved"), _row)
    warnings = rule_warnings(services, proposed)
    note(*warnings)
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
    differently = f"Stored documents that would be routed differently: {len(moves)}."
    note(f"{file} {verdict}. Rules: {len(proposed)}. {differently}")


@command.command("set")
@_file_argument
@encoding_option
def set_(file: Path, encoding: str) -> None:
    """Put these rules in force, also for the mail that is waiting in review."""
    from inkroute.mailroom.rules.editing import rule_warnings, save_rules
    from inkroute.routing import parse_rules

    services, text = open_services(), _read(file, encoding)
    confirm_departments(parse_rules(text, str(file)).destinations)
    saved = save_rules(services, text, actor(), str(file))
    note(f"Version {saved.version} of the rules is in force.")
    note(*rule_warnings(services))
    catch_up()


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


def _row(found: "Move") -> tuple[str, ...]:
    move = found.to_json()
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
