import click

from inkroute.errors import InputError
from inkroute_workers.cli.home import actor, catch_up, deliver, open_services
from inkroute_workers.cli.output import json_option, note, print_json, say


@click.command("correct")
@click.argument("id_", metavar="ID")
@click.argument("values", metavar="NAME=VALUE...", nargs=-1, required=True)
@click.option("--teach/--no-teach", default=True, help="Read the sender's other mail in the same way.")
@json_option
def command(id_: str, values: tuple[str, ...], teach: bool, as_json: bool) -> None:
    """Correct the type or the fields of stored mail, as in total=1880.00.

    With nothing after the =, the mail has no such field. Mail in review is routed again, and a department
    that has the mail is told.
    """
    from inkroute.mailroom.archive import stored_mail
    from inkroute.mailroom.review import fields
    from inkroute.results import Field

    changes = {}
    for name, equals, value in (each.partition("=") for each in values):
        if not equals:
            raise InputError("bad_field", f"{name[:40]!r} has no value. Write it like total=1880.00.")
        changes[name.strip().lower()] = Field(value) if value else None
    services = open_services()
    document, taught = fields.correct(services, id_, changes, actor(), teach=teach)
    catch_up()
    if as_json:
        print_json(stored_mail.read(services, id_).to_json() | {"taught": taught})
    else:
        for name in changes:
            say(f"{name}: {document.extraction.value(name) or 'none'}")
        note(*(f"Learnt about its sender: {habit}" for habit in taught))
    deliver()
