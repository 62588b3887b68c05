"""Options and set-up that the mail commands share."""

import getpass
from functools import cache
from typing import TYPE_CHECKING

import click

from inkroute.names import KINDS, SPLIT_MODES
from inkroute.settings import Settings

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services


def pairs(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in pair[1:] for pair in given):
        raise click.BadParameter("write it as NAME=VALUE")
    return dict(pair.split("=", 1) for pair in given)


kind_option = click.option("--kind", required=True, type=click.Choice(KINDS), help="What the crops show.")
metadata_option = click.option(
    "--metadata",
    multiple=True,
    callback=pairs,
    metavar="NAME=VALUE",
    help="A fact for the rules; repeatable.",
)
split_option = click.option(
    "--split",
    type=click.Choice(SPLIT_MODES),
    default="check",
    show_default=True,
    help="What a file holds. check: one document, held if it looks like several. auto: a stack. "
    "separators: a stack, cut only at separator sheets. none: one document.",
)
fields_option = click.option(
    "--fields", is_flag=True, help="Read the type, number, total and other fields even if no rule needs them."
)
jobs_option = click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Processes to use.  [default: one a core, for a large batch]",
)


def open_services() -> "Services":
    """This process's services."""
    return _services(Settings.load())


@cache
def _services(settings: Settings) -> "Services":
    import atexit

    from inkroute_workers.memory import keep_freed_memory, lasting_objects

    with lasting_objects():
        from inkroute.mailroom.services import Services

    keep_freed_memory()
    services = Services(settings)
    atexit.register(services.close)
    return services


def actor() -> str:
    """Who the audit trail says is at the command line."""
    try:
        return f"cli:{getpass.getuser()}"
    except (KeyError, OSError):
        return "cli"
