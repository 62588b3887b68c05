import click

from inkroute.names import ROLES, Role
from inkroute_workers.cli.home import actor, confirm_departments, open_services
from inkroute_workers.cli.output import json_option, note, print_json, print_records


@click.group("keys")
def command() -> None:
    """Manage the keys of the HTTP API and the console."""


@command.command("create")
@click.argument("name")
@click.option("--role", required=True, type=click.Choice(ROLES), help="Each role includes those before it.")
@click.option(
    "--department",
    "departments",
    multiple=True,
    metavar="NAME",
    help="Confine the key to this department's mail; `review` is mail that has none yet. May be repeated.",
)
@click.option(
    "--own-mail/--all-mail",
    default=None,
    help="Confine the key to the mail that it has sent itself, as a submit key with no --department is.",
)
@json_option
def create(name: str, role: Role, departments: tuple[str, ...], own_mail: bool | None, as_json: bool) -> None:
    """Make a key and print it, this once."""
    from inkroute.catalog import api_keys

    if own_mail is False and departments:
        raise click.UsageError("--all-mail and --department contradict each other. Give one of them.")
    if own_mail is None:
        own_mail = role == "submit" and not departments
        if own_mail:
            note("It can read only the mail that it sends. A webhook's receiver needs --department NAME.")
    confirm_departments(departments)
    with open_services().catalog.writing() as db:
        key, secret = api_keys.create(db, name, role, actor(), departments, own_mail)
    if as_json:
        print_json(key.to_json() | {"key": secret})
    else:
        click.echo(secret)
        note(f"This is key {key.id}. Keep it now: only its hash is stored.")


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the keys, without their secrets."""
    from inkroute.catalog import api_keys

    with open_services().catalog.reading() as db:
        lines = [key.to_json() for key in api_keys.listing(db)]
    print_records(lines, as_json, "There are no keys. Make one with `inkroute keys create`.")


@command.command("revoke")
@click.argument("id_", metavar="ID")
@json_option
def revoke(id_: str, as_json: bool) -> None:
    """End a key, and any console session that it opened."""
    from inkroute.catalog import api_keys

    with open_services().catalog.writing() as db:
        key = api_keys.revoke(db, id_, actor())
    print_records([key.to_json()], as_json)
