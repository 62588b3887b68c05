"""From the PATHs on a command line to files."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from inkroute.common.litter import files_in, is_system_file
from inkroute.common.strings import printable


def _known_encoding(_context: click.Context, _option: click.Parameter, name: str) -> str:
    try:
        b"\n".decode(name, "ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(
            f"{name!r} is not an encoding. Name one such as cp1252 or latin-1."
        ) from None
    return name


encoding_option = click.option(
    "--encoding",
    default="UTF-8",
    show_default=True,
    callback=_known_encoding,
    metavar="NAME",
    help="Of a text file without a byte-order mark, such as cp1252.",
)


def paths_argument(metavar: str = "PATH...") -> Callable[[Any], Any]:
    """The argument `paths`. Click checks nothing, so that one bad path does not stop the rest."""
    path = click.Path(readable=False, path_type=Path)
    return click.argument("paths", metavar=metavar, nargs=-1, required=True, type=path)


def expand(paths: Iterable[Path]) -> list[Path]:
    """Each file once, with folders opened to any depth, in order of name and without litter.

    A missing path, and a folder that is empty or locked, stay in the list to get their own error.
    """
    found: list[Path] = []
    for path in paths:
        passed_over: list[str] = []
        files = list(files_in(path, passed_over))
        if not files and any(map(is_system_file, passed_over)):
            click.echo(printable(f"{path} holds only system files, which are not mail."), err=True)
        else:
            found += files or [path]
    return list(dict.fromkeys(found))
