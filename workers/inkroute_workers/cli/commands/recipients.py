import click

from inkroute_workers.cli.home import actor, catch_up, confirm_departments, open_services
from inkroute_workers.cli.importing import import_command
from inkroute_workers.cli.output import json_option, print_records


@click.group("recipients")
def command() -> None:
    """Manage the people and units whose mail has a department of its own."""


command.add_command(
    import_command("recipients", "Add or move recipients from a list with the columns name and department.")
)


@command.command("add")
@click.argument("name")
@click.option("--to", required=True, metavar="DEPARTMENT", help="Where their mail goes, whoever sent it.")
@json_option
def add(name: str, to: str, as_json: bool) -> None:
    """List a person or a unit as mail addresses them, or change their department."""
    from inkroute.mailroom.directory import recipients

    services = open_services()
    confirm_departments([to])
    added = recipients.add(services, name, to, actor())
    catch_up()
    print_records([added.to_json()], as_json)


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the recipients."""
    from inkroute.mailroom.directory import recipients

    lines = [each.to_json() for each in recipients.listing(open_services())]
    print_records(lines, as_json, "There are no recipients. Add some with `inkroute recipients import`.")


@command.command("remove")
@click.argument("name")
@json_option
def remove(name: str, as_json: bool) -> None:
    """Take a recipient off the list, by name or by id."""
    from inkroute.mailroom.directory import recipients

    services = open_services()
    removed = recipients.remove(services, int(name) if name.isdecimal() else name, actor())
    catch_up()
    print_records([removed.to_json()], as_json)
