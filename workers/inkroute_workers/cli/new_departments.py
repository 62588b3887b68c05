"""Asking about a department that is not known, before a command makes it."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.output import note

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services


def at_a_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def confirm_departments(services: "Services", typed: Iterable[str | None]) -> None:
    """At a terminal, stop unless each new name is meant. A script is warned, and goes on."""
    from inkroute.mailroom.directory.departments import new_names

    for new in new_names(services, typed):
        if at_a_terminal():
            click.confirm(f"{new.question} Add {new.name}?", abort=True, err=True)
        else:
            note(f"Warning: {new.warning}")
