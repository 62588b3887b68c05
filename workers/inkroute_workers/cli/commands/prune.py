from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import FILE, FOLDER, encoding_option, paths_argument
from inkroute_workers.cli.output import Line, json_option, report_each

if TYPE_CHECKING:
    from inkroute.methods import Method
    from inkroute.pruning.pen import Trace
    from inkroute.values import Candidate

_ROWS_SHOWN = 10


@click.group("prune")
def command() -> None:
    """Shortlist the writers of pen signatures, or the entries of a lexicon."""


@command.command()
@paths_argument("FILE...")
@click.option(
    "--references", required=True, type=FOLDER, help="A folder with a subfolder of pen files for each writer."
)
@click.option("--top", default=5, show_default=True, type=click.IntRange(1), help="How many writers to keep.")
@encoding_option
@json_option
def pen(paths: tuple[Path, ...], references: Path, top: int, encoding: str, as_json: bool) -> None:
    """Shortlist the writers of signatures from a signing pad (SVC text, CSV or JSON)."""
    pruner = _method().pen_pruner(_read_references(references, encoding))
    _report(paths, lambda path: pruner.prune(_read_trace(path, encoding), top), "Writer", top, as_json)


@command.command()
@paths_argument("IMAGE...")
@click.option("--lexicon", required=True, type=FILE, help="A text file with one entry a line.")
@encoding_option
@json_option
def words(paths: tuple[Path, ...], lexicon: Path, encoding: str, as_json: bool) -> None:
    """Shortlist the entries of a lexicon for pictures of handwritten words."""
    from inkroute.mailroom.shortlists import read_word
    from inkroute.pruning.words.lexicon import MAX_LEXICON_BYTES, parse_lexicon

    entries = parse_lexicon(_read(lexicon, MAX_LEXICON_BYTES), storable(str(lexicon)), encoding)
    pruner = _method().word_pruner
    _report(paths, lambda path: pruner.prune(read_word(path), entries), "Entry", _ROWS_SHOWN, as_json)


def _method() -> "Method":
    from inkroute.methods import Method
    from inkroute.models import Models
    from inkroute.settings import Settings

    settings = Settings.load()
    return Method(settings.method, Models(settings.models))


def _read_references(folder: Path, encoding: str) -> dict[str, list["Trace"]]:
    """Each writer's traces. A bad file is an error, since its writer could otherwise never be found."""
    references: dict[str, list[Trace]] = {}
    for path in expand([folder]):
        parts = path.relative_to(folder).parts
        if len(parts) > 1:
            references.setdefault(storable(parts[0]), []).append(_read_trace(path, encoding))
    if not references:
        raise InputError("no_references", f"{folder} holds no writer. Put pen files at {folder}/<name>/.")
    return references


def _read_trace(path: Path, encoding: str) -> "Trace":
    from inkroute.pruning.pen.parsing import MAX_TRACE_BYTES, parse_trace

    return parse_trace(_read(path, MAX_TRACE_BYTES), storable(str(path)), encoding)


def _read(path: Path, limit: int) -> bytes:
    """Read at most `limit` + 1 bytes, which is enough for the parser to refuse a file that is too large."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(
            "unreadable", f"{storable(str(path))} cannot be opened ({error.strerror}). Check the path."
        ) from error


def _report(
    paths: tuple[Path, ...], prune: Callable[[Path], list["Candidate"]], noun: str, shown: int, as_json: bool
) -> None:
    def work(path: Path) -> Line:
        return {"candidates": [candidate.to_json() for candidate in prune(path)]}

    def rows(line: Line) -> Iterator[tuple[str, str]]:
        yield from ((each["name"], f"{each['score']:.2f}") for each in line["candidates"][:shown])
        if (more := len(line["candidates"]) - shown) > 0:
            yield f"and {more:,} more (see --json)", ""

    report_each(expand(paths), work, ["File", noun, "Score"], rows, as_json)
