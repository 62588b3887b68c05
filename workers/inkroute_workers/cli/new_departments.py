"""Asking about a department that is not known, before a command makes it."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.output import note

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services


def confirm_departments(services: "Services", typed: Iterable[str | None]) -> None:
    """At a terminal, stop unless each new name is meant. A script is warned, and goes on."""
    from inkroute.mailroom.directory.departments import new_names
    from inkroute_workers.api.departments import with_destination

    for new in new_names(services, typed, with_destination(services.settings)):
        if sys.stdin.isatty() and sys.stderr.isatty():
            click.confirm(f"{new.question} Add {new.name}?", abort=True, err=True)
        else:
            note(f"Warning: {new.warning}")
