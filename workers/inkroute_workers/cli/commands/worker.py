import sys
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import UnavailableError
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.memory import lasting_objects
from inkroute_workers.names import CHORE_WORKERS, WORKERS

if TYPE_CHECKING:
    from inkroute_workers.monitoring.exporter import Worker

# Click leaves a paragraph that starts with \b as it is.
_WORKER_TABLE = "\b\nThe workers, with their default ports:\n" + "\n".join(
    f"  {name:<11} {kind.port}  {kind.summary}" for name, kind in WORKERS.items()
)


@click.command("worker", epilog=_WORKER_TABLE)
@click.argument("names", metavar="NAME...", nargs=-1, required=True, type=click.Choice(list(WORKERS)))
@click.option(
    "--concurrency",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    metavar="N",
    help="Processes that run the steps of a stage.",
)
@click.option(
    "--metrics-host",
    default="127.0.0.1",
    show_default=True,
    help="Where /metrics, /livez and /readyz listen.",
)
@click.option(
    "--metrics-port",
    type=click.IntRange(0, 65535),
    metavar="P",
    help="Their port.  [default: that of the first worker, listed below]",
)
def command(names: tuple[str, ...], concurrency: int, metrics_host: str, metrics_port: int | None) -> None:
    """Run workers, against the servers that the settings name.

    A service needs every worker. Stages may share a command, and so may `reconciler` and `delivery`.
    A background stage runs apart from the others, at low priority.
    """
    chosen = [name for name in WORKERS if name in names]
    if len({name in CHORE_WORKERS for name in chosen}) > 1:
        raise click.UsageError("Run reconciler and delivery with a command of their own, apart from stages.")
    if len({STAGES[name].background for name in chosen if name in STAGES}) > 1:
        background = " and ".join(name for name in chosen if STAGES[name].background)
        raise click.UsageError(f"Run {background} with a command of its own, so that it delays no mail.")
    settings = Settings.load()

    def make(scratch: Path) -> "Worker":
        if chosen[0] in CHORE_WORKERS:
            from inkroute_workers.chores import ChoreWorker

            return ChoreWorker(settings, chosen)
        from inkroute_workers.stages.worker import StageWorker

        return StageWorker(settings, chosen, concurrency, scratch)

    port = WORKERS[chosen[0]].port if metrics_port is None else metrics_port
    run(settings, "-".join(chosen), metrics_host, port, make)


def run(settings: Settings, name: str, host: str, port: int, make: Callable[[Path], "Worker"]) -> None:
    """Make a worker from its scratch folder, serve its metrics, and exit when it ends."""
    from inkroute_workers.monitoring import exporter, logs

    logs.log_as_json(name)
    with exporter.counting(settings.metrics_folder, name) as scratch:
        with lasting_objects():  # forked children then share the imported modules' memory too
            _refuse_wrong_settings(settings, uses_redis=name != "delivery")
            worker = make(scratch)
            exporter.export(host, port, worker)
        sys.exit(worker.run())


def _refuse_wrong_settings(settings: Settings, uses_redis: bool) -> None:
    """A server that is merely away is waited for."""
    from inkroute.mailroom.services import Services
    from inkroute_workers.broker import Broker

    with closing(Services(settings)) as services:
        for check in (*[Broker(settings).check] * uses_redis, services.catalog.check, services.store.check):
            with suppress(UnavailableError):
                check()
