import signal
from contextlib import suppress

import click

from inkroute_workers.cli.home import open_services
from inkroute_workers.memory import lasting_objects


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), metavar="P")
def command(host: str, port: int) -> None:
    """Run the HTTP API and the console, for workers that run elsewhere. `up` runs it all."""
    with lasting_objects():
        from inkroute_workers.api.server import serve
        from inkroute_workers.broker.address import redis_address
        from inkroute_workers.monitoring.logs import log_as_json

    services = open_services()
    redis_address(services.settings)  # refuses a missing INKROUTE_REDIS_URL now, not once mail is waiting
    log_as_json("api")
    # Once it has drained, uvicorn raises the signal again. Taken as Ctrl-C, that ends with status 0.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        serve(services, host, port)
