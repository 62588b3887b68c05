from typing import TYPE_CHECKING

import click

from inkroute.common.proportions import VERDICTS, Verdict
from inkroute_workers.cli.home import actor, catch_up, deliver, open_services
from inkroute_workers.cli.output import json_option, note, print_json, print_records, print_table

if TYPE_CHECKING:
    from inkroute.mailroom.review.spot_checking import Measurement


@click.group("checks")
def command() -> None:
    """Measure the error of automatic deliveries by spot checks."""


@command.command("show")
@json_option
def show(as_json: bool) -> None:
    """Give the measured error with its bounds, in all and by department."""
    from inkroute.mailroom.review import spot_checking

    measured = spot_checking.measured_error(open_services())
    if as_json:
        print_json(measured.to_json())
        return
    rows = [_row(*each) for each in {**measured.departments, "(all)": measured}.items()]
    print_table(
        ["Department", "Delivered", "Covered", "Checked", "Wrong", "Unsure", "Error", "At most"], rows
    )
    click.echo(f"The last {measured.days} days, with 95% confidence. The target is {measured.target:.2%}.")


@command.command("next")
@json_option
def next_(as_json: bool) -> None:
    """Draw an automatic delivery to check."""
    from inkroute.mailroom.review import spot_checking

    mail = spot_checking.next_check(open_services(), actor())
    drawn = [{"id": mail.id, "source": mail.source, "to": mail.route.to}] if mail and mail.route else []
    print_records(drawn, as_json, "Nothing is left to check.")


@command.command("answer")
@click.argument("id_", metavar="ID")
@click.argument("verdict", type=click.Choice(VERDICTS))
@click.option("--to", metavar="DEPARTMENT", help="Where wrong mail belongs. Without it, it goes to review.")
@click.option("--remember", is_flag=True, help="Send the sender's other mail there too.")
@json_option
def answer(id_: str, verdict: Verdict, to: str | None, remember: bool, as_json: bool) -> None:
    """Say whether a delivery was right. A wrong one is forwarded."""
    from inkroute.catalog.scopes import ALL_MAIL
    from inkroute.mailroom.directory import destinations, overruling
    from inkroute.mailroom.review import spot_checking

    services = open_services()
    known = destinations.channels(services)
    mail = spot_checking.check(
        services, id_, verdict, actor(), to=to, remember=remember, with_destination=known
    )
    if remember:
        note(*overruling.of_mail_like(services, id_, ALL_MAIL))
    catch_up()
    print_records([{"id": mail.id, "verdict": verdict, "to": mail.route and mail.route.to}], as_json)
    deliver()


def _row(name: str, each: "Measurement") -> list[object]:
    error = None if each.share is None else f"{each.share:.2%}"
    counts = each.delivered, each.covered, each.checked, each.wrong, each.unsure
    return [name, *counts, error, f"{each.upper:.2%}"]
