import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import ConflictError, InputError
from inkroute_workers.cli.home import actor, catch_up, deliver, open_services
from inkroute_workers.cli.options import OUT_FILE
from inkroute_workers.cli.output import (
    json_option,
    note,
    print_json,
    print_listing,
    print_records,
    say,
    writing_to,
)

if TYPE_CHECKING:
    from inkroute.mailroom.records.person_search import Findings, Item

_yes_option = click.option("--yes", is_flag=True, help="Do not ask.")
_only_option = click.option(
    "--only", multiple=True, metavar="KEY", help="Only this item of `find`; repeatable."
)


@click.group("records")
def command() -> None:
    """Keep, hold, find and erase stored mail."""


@command.command("retention")
@click.argument("department", required=False)
@click.argument("days", required=False)
@_yes_option
@json_option
def retention(department: str | None, days: str | None, yes: bool, as_json: bool) -> None:
    """Show how long mail is kept, or set a department's DAYS: a number, `forever` or `default`."""
    from inkroute.mailroom.records import retention_times

    services = open_services()
    if department is None:
        times = retention_times.listing(services)
    elif days is None:
        raise click.UsageError("Give the department's DAYS too: a number, `forever` or `default`.")
    else:
        setting = retention_times.checked_days(
            int(days) if days.isdecimal() and len(days) < 9 else days.lower()
        )
        try:
            times = [retention_times.set_retention(services, department, setting, actor(), yes)]
        except ConflictError as error:
            _confirm(str(error))
            times = [retention_times.set_retention(services, department, setting, actor(), delete_now=True)]
    lines = [
        each.to_json() | ({} if as_json else {"days": f"{each.days:g}" if each.days else "for ever"})
        for each in times
    ]
    print_records(lines, as_json, "There are no departments yet.")


@command.command("hold")
@click.option("--document", metavar="ID", help="Hold this document, or this stack with its parts.")
@click.option("--sender", metavar="NAME", help="Hold all past and future mail of this sender.")
@click.option("--reason", required=True, help="The matter that it is held for.")
@json_option
def hold(document: str | None, sender: str | None, reason: str, as_json: bool) -> None:
    """Place a legal hold, which retention and deletion respect."""
    from inkroute.mailroom.records import holding

    print_records(
        [holding.hold(open_services(), reason, actor(), document=document, sender=sender).to_json()], as_json
    )


@command.command("holds")
@json_option
def holds(as_json: bool) -> None:
    """List the legal holds."""
    from inkroute.mailroom.records import holding

    print_records([each.to_json() for each in holding.holds(open_services())], as_json, "Nothing is held.")


@command.command("release")
@click.argument("hold", type=int)
@json_option
def release(hold: int, as_json: bool) -> None:
    """Release a legal hold, by its id."""
    from inkroute.mailroom.records import holding

    print_records([holding.release(open_services(), hold, actor()).to_json()], as_json)


@command.command("delete")
@click.argument("id_", metavar="ID")
@_yes_option
@json_option
def delete(id_: str, yes: bool, as_json: bool) -> None:
    """Erase a document with all that came of it, and say what remains."""
    from inkroute.mailroom.archive import erasing, stored_mail

    services = open_services()
    if not yes:
        _confirm(f"{stored_mail.read(services, id_).document.source} will be erased for good.")
    done = erasing.delete(services, id_, actor())
    _finish(done.to_json(), [f"Documents erased: {len(done.deleted)}.", *done.remains], as_json)


@command.command("find")
@click.argument("name")
@json_option
def find(name: str, as_json: bool) -> None:
    """List all that holds a person's name: mail, sorted mail, senders, lists, notes and logs."""
    from inkroute.mailroom.records import person_search

    _show(person_search.find(open_services(), name, actor()), as_json)


@command.command("export")
@click.argument("name")
@click.argument("file", type=OUT_FILE)
@_only_option
@json_option
def export(name: str, file: Path, only: tuple[str, ...], as_json: bool) -> None:
    """Write what `find` lists to a new ZIP, with the documents' originals."""
    from inkroute.mailroom.records import person_requests

    with writing_to(file, "Name a new file."):
        opened = open(file, "xb", opener=lambda path, flags: os.open(path, flags, 0o600))  # noqa: SIM115

    try:
        with opened:
            count = person_requests.export(open_services(), name, opened, actor(), only or None)
    except BaseException:
        file.unlink()
        raise
    print_records([{"file": str(file), "items": count}], as_json)


@command.command("erase")
@click.argument("name")
@_only_option
@_yes_option
@json_option
def erase(name: str, only: tuple[str, ...], yes: bool, as_json: bool) -> None:
    """Erase what `find` lists. Exits with status 1 if a legal hold keeps any of it."""
    from inkroute.mailroom.records import person_requests, person_search

    services = open_services()
    found = person_search.find(services, name, actor())
    if unknown := set(only) - {item.key for item in found.items}:
        raise InputError(
            "not_found", f"The search has no item {min(unknown)}. `inkroute records find` lists them."
        )
    found = replace(found, items=tuple(item for item in found.items if not only or item.key in only))
    if found.items and not yes:
        _show(found, as_json=False)
        _confirm(
            "All of this that is not held will be erased for good, even mail that has not been delivered."
        )
    done = person_requests.erase(services, name, [item.key for item in found.items], actor())
    _finish(
        done.to_json(),
        [f"Erased: {len(done.erased)}. Kept under a legal hold: {len(done.kept)}.", *done.remains],
        as_json,
    )
    sys.exit(1 if done.kept else 0)


def _show(found: "Findings", as_json: bool) -> None:
    def row(item: "Item") -> tuple[str, ...]:
        return item.key, item.title, item.excerpt, "held" if item.held else ""

    print_listing(found.items, as_json, ("Key", "What", "Where", "Legal hold"), row)
    if not found.items:
        note("Nothing holds that name.")
    note(*found.limits)


def _confirm(warning: str) -> None:
    if not sys.stdin.isatty():
        raise InputError("unconfirmed", f"{warning} Give --yes to go on.")
    note(warning)
    click.confirm("Go on?", abort=True, err=True)


def _finish(line: dict[str, list[str]], sentences: list[str], as_json: bool) -> None:
    if as_json:
        print_json(line)
    else:
        say(*sentences)
    catch_up()
    deliver()
