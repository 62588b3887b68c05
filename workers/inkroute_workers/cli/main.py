"""The `inkroute` command, and the one place where errors become exit codes."""

import importlib
import os
import pkgutil
import sys

import click

from inkroute.errors import InkrouteError, SetupError, UnavailableError
from inkroute.names import METHODS
from inkroute_workers.cli import commands
from inkroute_workers.cli.output import note

_EXIT_CODES = {SetupError: 3, UnavailableError: 4}
_THREAD_POOLS = ("OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM")


def _set_method(_context: click.Context, _option: click.Parameter, method: str | None) -> None:
    # Through the environment, so that child processes make the same choice.
    if method:
        os.environ["INKROUTE_METHOD"] = method


def _accept_method(command: click.Command) -> None:
    option = click.Option(
        ["--method"],
        type=click.Choice(METHODS),
        expose_value=False,
        callback=_set_method,
        help="The algorithms to use (INKROUTE_METHOD).",
    )
    if all(each.name != "method" for each in command.params):
        command.params.append(option)
    for child in getattr(command, "commands", {}).values():
        _accept_method(child)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        _accept_method(command)
        return command


@click.group("inkroute", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="inkroute")
def cli() -> None:
    """Route scanned mail by its logos, seals and signatures."""


_accept_method(cli)


def main() -> None:
    # Work scales by process, and thread pools started before a fork hang the child.
    for pool in _THREAD_POOLS:
        os.environ.setdefault(pool, "1")
    try:
        cli()
    except InkrouteError as error:
        note(f"inkroute: {error}")
        sys.exit(next((code for family, code in _EXIT_CODES.items() if isinstance(error, family)), 1))
