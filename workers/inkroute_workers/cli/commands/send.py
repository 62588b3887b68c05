from datetime import datetime

import click

from inkroute_workers.cli.options import actor, open_services
from inkroute_workers.cli.output import json_option, print_json


@click.command("send")
@click.argument("department")
@click.option("--since", type=click.DateTime(), help="Only mail received from this local time on.")
@json_option
def command(department: str, since: datetime | None, as_json: bool) -> None:
    """Deliver a department's mail that was skipped or has failed."""
    from inkroute.catalog.listing import Filter
    from inkroute.errors import InputError
    from inkroute.mailroom.directory import departments
    from inkroute.mailroom.review import corrections
    from inkroute_workers.delivery import destinations
    from inkroute_workers.delivery.local import deliver_now

    services, name = open_services(), departments.spelling(department)
    known = destinations.load(services.settings)
    if not (known and known.get(name)):
        file = destinations.file_of(services.settings)
        raise InputError("no_destination", f"This department has no destination. Give it one in {file}.")
    where = Filter(destination=name, since=since.timestamp() if since else None)
    owed = corrections.send_undelivered(services, where, actor())
    deliver_now(services)
    if as_json:
        print_json({"owed": owed})
    else:
        click.echo(f"Deliveries to {name} that were owed again: {owed}.")
