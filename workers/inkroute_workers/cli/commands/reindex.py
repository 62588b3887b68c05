import sys

import click

from inkroute.names import KINDS
from inkroute_workers.cli.home import open_services
from inkroute_workers.cli.output import json_option, note, print_records, progress


@click.command("reindex")
@json_option
def command(as_json: bool) -> None:
    """Describe stored samples and marks again, and read the text that is not searchable yet.

    Run it after an upgrade, or a change of model or method.
    It is safe beside a running service, and goes on where it stopped if it is interrupted.
    """
    from inkroute.catalog.search import index_files
    from inkroute.mailroom.archive import reindexing

    services, lines = open_services(), []
    for kind in KINDS:
        samples, total = len(services.galleries.of(kind)), reindexing.awaiting_reindex(services, kind)
        done = (
            list(progress(reindexing.reindex(services, kind), total, f"Describing {kind}s")) if total else []
        )
        lines.append({"kind": kind, "samples": samples, "rebuilt": sum(done), "lost": done.count(False)})
    if not services.catalog.absent:
        index_files.refresh(services.catalog)
    print_records(lines, as_json)
    if crops_lost := any(line["lost"] for line in lines):
        note("The crops of some marks are not in the object store. Check its settings, or restore it.")
    if not _read_text() or crops_lost:
        sys.exit(1)


def _read_text() -> bool:
    """Index the text of stored mail, and say whether all of it could be read."""
    from inkroute.mailroom.archive import indexing

    services = open_services()
    ids = indexing.unindexed(services) if services.settings.index_text else []
    failed = 0
    for id_ in progress(ids, len(ids), "Reading text") if ids else ():
        if error := indexing.index_now(services, id_):
            failed += 1
            note(f"Document {id_}: {error}")
    if ids:
        note(f"Documents whose text was read: {len(ids) - failed} of {len(ids)}.")
    return not failed
