from pathlib import Path

import click

from inkroute.common.strings import storable
from inkroute.names import KINDS, MOST_HITS, Kind
from inkroute_workers.cli.home import actor, open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import paths_argument
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_table, report_each

_COLUMNS = ("Crop", "Score", "Source", "Page", "Box", "Document")


@click.command("search")
@paths_argument("[CROP]...", required=False)
@click.option("--kind", type=click.Choice(KINDS), help="What the crops show.")
@click.option("--words", metavar="TEXT", help='Search the text instead: words, "a phrase" or a prefix*.')
@click.option(
    "--top", default=10, show_default=True, type=click.IntRange(1, MOST_HITS), help="Pages to list."
)
@json_option
def command(paths: tuple[Path, ...], kind: Kind | None, words: str | None, top: int, as_json: bool) -> None:
    """Find the stored pages that carry a mark, enrolled or not, or that hold some words."""
    if words is not None and (paths or kind):
        raise click.UsageError("Give either --words or crops, not both. Put several words in quotes.")
    if words is not None:
        _by_words(words, top, as_json)
    elif not paths:
        raise click.UsageError("Missing argument 'CROP...'. Give crops and --kind, or --words.")
    elif not kind:
        raise click.UsageError(f"Missing option '--kind'. Choose from: {', '.join(KINDS)}.")
    else:
        _by_mark(paths, kind, top, as_json)


def _by_words(words: str, top: int, as_json: bool) -> None:
    from inkroute.mailroom.archive import indexing
    from inkroute.mailroom.archive.word_search import search_words

    services = open_services()
    hits = search_words(services, words, top, reader=actor())
    if as_json:
        print_json({"query": storable(words), "error": None, "hits": [hit.to_json() for hit in hits]})
    elif hits:
        rows = [(hit.source, hit.page, hit.text, hit.id) for hit in hits]
        print_table(("Source", "Page", "Line", "Document"), rows)
    else:
        note("No stored mail holds these words.")
    if unread := len(indexing.unindexed(services)):
        note(f"Documents whose text is not searchable yet: {unread}. `inkroute reindex` reads them now.")


def _by_mark(paths: tuple[Path, ...], kind: Kind, top: int, as_json: bool) -> None:
    from inkroute.mailroom.archive import mark_search, reindexing
    from inkroute.mailroom.crops import read_crop

    services, files = open_services(), expand(paths)
    reindexing.upgrade_if_few(services, kind)
    if warning := reindexing.reindex_warning(services, kind):
        note(warning)

    def search(path: Path) -> Line:
        return {"hits": [hit.to_json() for hit in mark_search.search(services, kind, read_crop(path), top)]}

    report_each(files, search, _COLUMNS, _rows, as_json)


def _rows(line: Line) -> list[tuple[object, ...]]:
    return [
        (f"{hit['score']:.2f}", hit["source"], hit["page"], ",".join(map(str, hit["box"])), hit["id"])
        for hit in line["hits"]
    ] or [("", "no stored mail has a mark of this kind")]
