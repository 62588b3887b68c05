from pathlib import Path

import click

from inkroute_workers.cli.home import actor, open_services
from inkroute_workers.cli.options import OUT_FILE
from inkroute_workers.cli.output import json_option, note, print_json


@click.command("export")
@click.argument("file", type=OUT_FILE)
@json_option
def command(file: Path, as_json: bool) -> None:
    """Write the departments, senders, lists, rules and what was learnt to a file. No mail, no keys."""
    from inkroute.mailroom.setups.exporting import export_to

    counts = export_to(open_services(), file, actor())
    if as_json:
        print_json(counts)
    else:
        held = ", ".join(f"{part}: {count}" for part, count in counts.items() if count)
        note(f"Wrote {file} ({held or 'nothing is set up yet'}).")
