"""A command's work on the home: opening it, asking before a change, and finishing what follows from one."""

import atexit
import getpass
import sys
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

import click

from inkroute.settings import Settings
from inkroute_workers.cli.output import note

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services


def open_services(settings: Settings | None = None) -> "Services":
    """This process's services. Call it before importing the library, which it does more quickly."""
    return _services(settings or Settings.load())


@cache
def _services(settings: Settings) -> "Services":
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


def catch_up() -> None:
    """Route the waiting mail again, as a service would after a change."""
    from inkroute.mailroom.flow import upkeep

    upkeep.catch_up(open_services())


def deliver() -> None:
    """Deliver what is owed. It fails if a destination does, so report the command's own result first."""
    from inkroute_workers.delivery.local import deliver_now

    deliver_now(open_services())


def at_a_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def confirm_departments(typed: Iterable[str | None]) -> None:
    """At a terminal, stop unless each new name is meant. A script is warned, and goes on."""
    from inkroute.mailroom.directory.departments import new_names

    for new in new_names(open_services(), typed):
        if at_a_terminal():
            click.confirm(f"{new.question} Add {new.name}?", abort=True, err=True)
        else:
            note(f"Warning: {new.warning}")
