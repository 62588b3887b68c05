"""`inkroute up`: which parts make the service, and what its user is told."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from inkroute.catalog import api_keys
from inkroute.errors import SetupError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers import intake
from inkroute_workers.broker import Broker
from inkroute_workers.delivery import destinations
from inkroute_workers.names import WORKERS
from inkroute_workers.stack import servers
from inkroute_workers.stack.part import INKROUTE, Part, answers
from inkroute_workers.stack.ports import LOOPBACK, free_port, obstacle, reserve
from inkroute_workers.stack.record import Record, claiming
from inkroute_workers.stack.supervisor import Supervisor

_MOST_CORES_USED = 8
"""Beyond this, SQLite's one writer is the limit."""


def run(settings: Settings, port: int, s3: bool, tell: Callable[[str], None]) -> None:
    """Run the service until a signal stops it."""
    home, url = settings.home, f"http://{LOOPBACK}:{port}"

    def say(text: str) -> None:
        with suppress(OSError):  # a terminal that has closed must not stop the supervising
            tell(text)

    supervisor = Supervisor(say, settings.start_seconds)
    with claiming(home) as scratch, closing(Services(settings)) as services, supervisor:
        _check(services, port, s3)
        reserve(port)  # the API is the last to listen
        watched = _watched(services)
        say("Starting Inkroute...")
        own = [] if settings.redis_url else [servers.valkey(scratch / "redis", home / "logs")]
        added = {"INKROUTE_METRICS_FOLDER": str(scratch / "metrics")}
        if s3:
            own.append(servers.s3(scratch / "s3", home / "logs"))
            # The user's way of signing in to some other S3 server is not for this one.
            added |= {
                "INKROUTE_S3_MIRROR": "1",
                "INKROUTE_S3_SESSION_TOKEN": "",
                "INKROUTE_S3_CREDENTIALS": "",
            }
        supervisor.start([server.part for server in own])
        for server in own:
            added |= server.settings
        part = partial(_part, {**os.environ, **added}, home / "logs")
        ports = {name: free_port() for name in WORKERS}
        workers = [
            part(name, each, "worker", name, f"--metrics-port={each}", f"--concurrency={_processes(name)}")
            for name, each in ports.items()
        ]
        entrances = [part("api", port, "serve", f"--host={LOOPBACK}", f"--port={port}")]
        if intake.configured(settings):
            ports["intake"] = free_port()
            entrances.append(part("intake", ports["intake"], "intake", f"--metrics-port={ports['intake']}"))
        supervisor.start(workers, entrances)

        def write_record() -> None:
            Record(url, added, supervisor.pids, ports).write(home)

        say(_summary(settings, url, _key(services), s3, watched))
        write_record()
        supervisor.watch(write_record)
    say("Stopped.")


def _check(services: Services, port: int, s3: bool) -> None:
    """A mistake is clearer from here than from the logs of ten processes."""
    settings = services.settings
    if cause := obstacle(port):
        raise SetupError("port_busy", f"Port {port} cannot be used ({cause}). Choose another with --port.")
    if s3 and settings.s3_endpoint:
        raise SetupError("bad_setting", "INKROUTE_S3_ENDPOINT already names an S3 server. Leave out --s3.")
    destinations.load(services)
    services.method.models.fingerprint()
    services.catalog.check()
    services.store.check()
    if settings.redis_url:
        Broker(settings).check()


def _watched(services: Services) -> list[str]:
    """What each source of mail holds. One that is out of reach is tried again by the intake."""
    found = []
    for source in intake.sources(services):
        with closing(source):
            try:
                found.append(source.check())
            except UnavailableError as error:
                found.append(str(error))
    return found


def _part(environment: Mapping[str, str], logs: Path, name: str, port: int, *arguments: str) -> Part:
    command, log = (*INKROUTE, *arguments), logs / f"{name}.log"
    return Part(name, command, environment, log, partial(answers, port))


def _processes(worker: str) -> int:
    """In step with each stage's cost. Detection has two at least, so a file that hangs one stops no mail."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    cores = min(available, _MOST_CORES_USED)
    costly = {"detection": max(2, cores), "pruning": cores // 2 + 1, "text": cores, "indexing": cores // 2}
    return max(1, costly.get(worker, cores // 4))


def _key(services: Services) -> str:
    if services.settings.api_key:
        return "the one in INKROUTE_API_KEY"
    with services.catalog.writing() as db:
        if any(key.role == "admin" and not key.revoked_at for key in api_keys.listing(db)):
            return "shown when it was made; for another: inkroute keys create NAME --role admin"
        return f"{api_keys.create(db, 'admin', 'admin', 'up')[1]}  (keep it: it is shown only this once)"


def _summary(settings: Settings, url: str, key: str, s3: bool, watched: Sequence[str]) -> str:
    file = destinations.file_of(settings)
    places = {
        "Console": url,
        "API": f"{url}/v1/documents",
        "Key": key,
        "Metrics": f"{url}/metrics",
        "Catalog": "INKROUTE_DATABASE_URL" if settings.database_url else settings.home / "catalog.db",
        "Objects": settings.s3_endpoint or f"{settings.home / 'objects'}{', and a local S3 server' * s3}",
        "Queues": "INKROUTE_REDIS_URL" if settings.redis_url else "a local Valkey",
        "Delivery": file if file.exists() else f"none, until there is a {file}",
        "Logs": settings.home / "logs",
    }
    lines = [
        f"  {name:<9} {place}" for name, place in [*places.items(), *(("Intake", each) for each in watched)]
    ]
    return "\n".join(["Inkroute is up. Ctrl-C stops it.", "", *lines, ""])
