from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import SetupError
from inkroute.settings import Settings
from inkroute_workers import intake
from inkroute_workers.cli.commands import worker

if TYPE_CHECKING:
    from inkroute_workers.intake.worker import Intake


@click.command("intake")
@click.option(
    "--metrics-host", default="127.0.0.1", show_default=True, help="Where the probes and metrics listen."
)
@click.option(
    "--metrics-port",
    type=click.IntRange(0, 65535),
    default=9410,
    show_default=True,
    metavar="P",
    help="The port of the probes and metrics.",
)
def command(metrics_host: str, metrics_port: int) -> None:
    """Take mail from a watched folder and an IMAP mailbox.

    Set INKROUTE_INTAKE_FOLDER, INKROUTE_IMAP_URL or both. `up` then runs this for you.
    """
    settings = Settings.load()
    if not intake.configured(settings):
        raise SetupError(
            "bad_setting", "There is nothing to watch. Set INKROUTE_INTAKE_FOLDER or INKROUTE_IMAP_URL."
        )

    def make(_scratch: Path) -> "Intake":
        from inkroute_workers.intake.worker import Intake

        return Intake(settings)

    worker.run(settings, "intake", metrics_host, metrics_port, make)
