import os

import click

from inkroute.common.strings import printable
from inkroute.errors import SetupError
from inkroute.settings import Settings
from inkroute_workers.memory import lasting_objects


@click.command("up")
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    default=8000,
    show_default=True,
    metavar="P",
    help="The API's port.",
)
@click.option("--s3", is_flag=True, help="Pass the images through a local S3 server.")
def command(port: int, s3: bool) -> None:
    """Run the whole service on this machine, on loopback, until Ctrl-C."""
    if os.name != "posix":
        raise SetupError("unsupported", "The workers do not run on Windows. Use WSL, or the containers.")
    with lasting_objects():
        from inkroute_workers import up

    up.run(Settings.load(), port, s3, lambda text: click.echo(printable(text)))
