"""Tables for people, JSON lines for programs, and progress on standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeVar

import click

from inkroute.common.strings import printable, storable
from inkroute.errors import InkrouteError, InputError

Line = dict[str, Any]
Rows = Callable[[Line], Iterable[Sequence[object]]]
T = TypeVar("T")

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")

_SECONDS_BETWEEN_LOG_LINES = 5
_GAP = "   "


def answer(path: Path, work: Callable[[Path], Line], key: str = "query") -> Line:
    """The line for one input: its path under `key`, and what `work` gives or its `error`."""
    line: Line = {key: storable(str(path)), "error": None}
    try:
        return line | work(path)
    except InputError as error:
        return line | {"error": error.to_json()}


def report(
    lines: Iterable[Line], total: int, columns: Sequence[str], rows: Rows, as_json: bool, key: str = "query"
) -> None:
    """Print the lines of a batch, then exit with status 1 if any has an `error`.

    In the table the input comes first; `rows` gives the other cells of a good line.
    """
    table: list[Sequence[object]] = []
    errors = []
    try:
        for line in progress(lines, total, bar=not (as_json and sys.stdout.isatty())):
            if line["error"]:
                errors.append(f"{line[key]}: {line['error']['message']}")
            if as_json:
                print_json(line)
            elif not line["error"]:
                table += [("" if row else line[key], *cells) for row, cells in enumerate(rows(line))]
    finally:
        if table:
            print_table(columns, table)
        note(*errors)
    if errors:
        sys.exit(1)


def report_each(
    files: Sequence[Path],
    work: Callable[[Path], Line],
    columns: Sequence[str],
    rows: Rows,
    as_json: bool,
    key: str = "query",
) -> None:
    """`report` the `answer` for each file, in this process."""
    report((answer(file, work, key) for file in files), len(files), columns, rows, as_json, key)


def print_json(line: Line) -> None:
    click.echo(json.dumps(line))


def print_listing(
    items: Sequence[Any],
    as_json: bool,
    columns: Sequence[str],
    row: Callable[[Any], Sequence[object]],
    if_none: str = "",
) -> None:
    """Print values that have `to_json` as JSON lines, or as a table."""
    if as_json:
        for item in items:
            print_json(item.to_json())
    elif items:
        print_table(columns, map(row, items))
    elif if_none:
        note(if_none)


def print_records(lines: Sequence[Line], as_json: bool, if_none: str = "") -> None:
    """Print flat records as JSON lines, or as a table with a column for each field."""
    if as_json:
        for line in lines:
            print_json(line)
    elif lines:
        columns = [field.replace("_", " ").capitalize() for field in lines[0]]
        print_table(columns, [list(line.values()) for line in lines])
    else:
        note(if_none)


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. Cells are plain text: markup and escape codes in them have no effect."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=None if sys.stdout.isatty() else 10_000)
    cells = [[printable("" if cell is None else str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip_longest(columns, *cells, fillvalue="")]
    # Rich takes seconds over thousands of rows, so it gets them only if a cell may need several lines.
    folds = sum(widths) + len(_GAP) * (len(widths) - 1) > console.width or any(
        "\n" in cell for row in cells for cell in row
    )
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, width in zip(columns, widths, strict=False):
        table.add_column(column, overflow="fold", min_width=None if folds else width)
    for row in cells if folds else ():
        table.add_row(*map(Text, row))
    console.print(table)
    for row in () if folds else cells:
        click.echo(
            _GAP.join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=False))
        )


def say(*lines: str) -> None:
    """Print results. Names come from mail, so no escape code in one reaches the terminal."""
    for line in lines:
        click.echo(printable(line))


def note(*lines: str) -> None:
    """The same on standard error, for what is no result."""
    for line in lines:
        click.echo(printable(line), err=True)


@contextmanager
def writing_to(path: Path, remedy: str, family: type[InkrouteError] = InputError) -> Iterator[None]:
    """Explain a failure to write. As a SetupError, it ends a batch instead of failing one input."""
    try:
        yield
    except OSError as error:
        raise family("unwritable", f"{path} cannot be written ({error.strerror}). {remedy}") from error


def progress(items: Iterable[T], total: int, label: str = "Working", bar: bool = True) -> Iterator[T]:
    """Pass `items` on, with a bar on a terminal and otherwise a line every few seconds."""
    if bar and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as shown:
            yield from shown.track(items, total, description=label)
        return
    told = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - told > _SECONDS_BETWEEN_LOG_LINES:
            told = time.monotonic()
            note(f"{label}: {done} of {total}")
