from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.home import actor, catch_up, open_services
from inkroute_workers.cli.output import json_option, note, print_json, print_listing

if TYPE_CHECKING:
    from inkroute.mailroom.directory.reorganising import Summary


@click.group("departments")
def command() -> None:
    """Keep the departments in order."""


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the departments, with what leads to each."""
    from inkroute.mailroom.directory import reorganising

    found = reorganising.listing(open_services())
    uses = [what.capitalize() for what in found[0].uses or ()] if found else []
    none = "There are no departments. Add one with `inkroute departments add NAME`."
    print_listing(found, as_json, ("Name", "State", "Destination", *uses, "Formerly"), _row, none)


@command.command("add")
@click.argument("name")
@json_option
def add(name: str, as_json: bool) -> None:
    """Add a department."""
    from inkroute.mailroom.directory import reorganising

    added = reorganising.add(open_services(), name, actor())
    _changed(added, f"{added.name} is a department.", as_json)


@command.command("rename")
@click.argument("old")
@click.argument("new")
@json_option
def rename(old: str, new: str, as_json: bool) -> None:
    """Rename a department, also in the rules, senders, lists, keys, what was learnt and stored mail."""
    from inkroute.mailroom.directory import reorganising

    renamed = reorganising.rename(open_services(), old, new, actor())
    _changed(renamed, f"{old} is now called {renamed.name}.", as_json)


@command.command("merge")
@click.argument("source", metavar="FROM")
@click.argument("into")
@json_option
def merge(source: str, into: str, as_json: bool) -> None:
    """Give all that FROM has to INTO, the mail that it is still owed too."""
    from inkroute.mailroom.directory import reorganising

    kept = reorganising.merge(open_services(), source, into, actor())
    _changed(kept, f"{source} is now a part of {kept.name}.", as_json)


@command.command("close")
@click.argument("name")
@json_option
def close(name: str, as_json: bool) -> None:
    """Send a department no more mail. What would go there waits in review."""
    from inkroute.mailroom.directory import reorganising

    closed = reorganising.close(open_services(), name, actor())
    _changed(closed, f"{closed.name} is closed.", as_json)


@command.command("reopen")
@click.argument("name")
@json_option
def reopen(name: str, as_json: bool) -> None:
    """Send a closed department mail again, and the mail that has waited for it."""
    from inkroute.mailroom.directory import reorganising

    opened = reorganising.reopen(open_services(), name, actor())
    _changed(opened, f"{opened.name} is open.", as_json)


def _changed(summary: "Summary", done: str, as_json: bool) -> None:
    if as_json:
        print_json(summary.to_json())
    else:
        note(done, *summary.notes)
    catch_up()


def _row(each: "Summary") -> tuple[object, ...]:
    state = "closed" if each.closed else "open"
    return each.name, state, each.channel, *(each.uses or {}).values(), ", ".join(each.department.former)
