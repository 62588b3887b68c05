from itertools import islice

import click

from inkroute_workers.cli.home import actor, catch_up, confirm_departments, open_services
from inkroute_workers.cli.importing import import_command
from inkroute_workers.cli.options import pairs
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_table

_MOST_IN_A_TABLE = 200


@click.group("references")
def command() -> None:
    """Manage the claim, policy, order and case numbers that mail is routed by."""


command.add_command(
    import_command(
        "references",
        "Add or update references from a list with the columns reference and department. "
        "Its other columns are handed on with the mail.",
    )
)


@command.command("add")
@click.argument("reference")
@click.option("--to", required=True, metavar="DEPARTMENT", help="Where mail that quotes it goes.")
@click.option("--kind", metavar="KIND", help="What mail calls it: claim, policy, case, order, contract...")
@click.option(
    "--detail",
    multiple=True,
    callback=pairs,
    metavar="NAME=VALUE",
    help="Handed on with the mail; repeatable.",
)
@json_option
def add(reference: str, to: str, kind: str | None, detail: dict[str, str], as_json: bool) -> None:
    """List a reference, or replace its entry."""
    from inkroute.mailroom.directory import references

    services, entry = open_services(), references.checked_entry(reference, to, detail, kind)
    confirm_departments([to])
    _print([references.to_json(references.put(services, entry, actor()))], as_json)
    catch_up()


@command.command("list")
@click.argument("start", default="")
@json_option
def list_(start: str, as_json: bool) -> None:
    """List the references, or those that begin with START."""
    from inkroute.mailroom.directory import references

    lines = map(references.to_json, references.everything(open_services(), start))
    if as_json:
        for line in lines:
            print_json(line)
    elif first := list(islice(lines, _MOST_IN_A_TABLE)):
        _print(first, as_json)
        if next(lines, None):
            note("There are more. Give their START, or list them all with --json.")
    elif start:
        note("No reference begins so.")
    else:
        note("There are none. Add some with `inkroute references import`.")


@command.command("remove")
@click.argument("reference")
@json_option
def remove(reference: str, as_json: bool) -> None:
    """Take a reference off the list."""
    from inkroute.mailroom.directory import references

    _print([references.to_json(references.remove(open_services(), reference, actor()))], as_json)
    catch_up()


def _print(lines: list[Line], as_json: bool) -> None:
    if as_json:
        print_json(*lines)
        return
    rows = (
        (n["reference"], n["department"], n["kind"], "; ".join(map(": ".join, n["details"].items())))
        for n in lines
    )
    print_table(("Reference", "Department", "Kind", "Handed on"), rows)
