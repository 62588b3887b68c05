from datetime import datetime

import click

from inkroute.errors import InputError
from inkroute_workers.cli.home import actor, open_services
from inkroute_workers.cli.output import json_option, print_json, say


@click.command("send")
@click.argument("department")
@click.option("--since", type=click.DateTime(), help="Only mail received from this local time on.")
@click.option("--skip", is_flag=True, help="Send nothing, and stop owing what has failed.")
@json_option
def command(department: str, since: datetime | None, skip: bool, as_json: bool) -> None:
    """Deliver a department's mail that was skipped or has failed."""
    from inkroute.catalog.directory.departments import spelling
    from inkroute.mailroom.review import resending
    from inkroute_workers.delivery import destinations
    from inkroute_workers.delivery.attempts import entry_of
    from inkroute_workers.delivery.local import deliver_now

    services, name, start = open_services(), spelling(department), since.timestamp() if since else None
    if skip:
        count = resending.skip(services, name, actor(), start)
    else:
        known = destinations.load(services)
        if not (known and known.get(entry_of(services, known, name))):
            file = destinations.file_of(services.settings)
            raise InputError("no_destination", f"This department has no destination. Give it one in {file}.")
        count = resending.send(services, name, actor(), start)
        deliver_now(services)
    if as_json:
        print_json({"skipped" if skip else "owed": count})
    else:
        say(f"Deliveries to {name} that {'are no longer owed' if skip else 'were owed again'}: {count}.")
