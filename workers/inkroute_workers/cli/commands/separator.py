from pathlib import Path

import click

from inkroute.settings import Settings
from inkroute_workers.cli.options import OUT_FILE
from inkroute_workers.cli.output import note, writing_to


@click.command("separator")
@click.argument("out", metavar="FILE.pdf", type=OUT_FILE)
@click.option("--code", help="The barcode's text.  [default: the first of INKROUTE_SEPARATOR_CODES]")
@click.option("--paper", type=click.Choice(("a4", "letter"), False), default="a4", show_default=True)
def command(out: Path, code: str | None, paper: str) -> None:
    """Write a separator sheet as a PDF, to print and lay between the documents of a stack."""
    from inkroute.splitting.printing import sheet_as_pdf

    pdf = sheet_as_pdf(next(iter(Settings.load().separator_codes), None) if code is None else code, paper)
    with writing_to(out, "Choose another path."), out.open("xb") as file:
        file.write(pdf)
    note(f"Wrote {out}. Print it at its actual size, on white paper.")
