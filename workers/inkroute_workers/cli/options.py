"""The options and arguments that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from inkroute.names import KINDS, SPLIT_MODES

ANY_PATH = click.Path(readable=False, path_type=Path)
"""Click checks nothing, so that one bad path does not stop the rest."""
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
OUT_FILE = click.Path(dir_okay=False, path_type=Path)
OUT_FOLDER = click.Path(file_okay=False, path_type=Path)


def paths_argument(metavar: str = "PATH...", required: bool = True) -> Callable[[Any], Any]:
    return click.argument("paths", metavar=metavar, nargs=-1, required=required, type=ANY_PATH)


def pairs(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in pair[1:] for pair in given):
        raise click.BadParameter("write it as NAME=VALUE")
    return dict(pair.split("=", 1) for pair in given)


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
