"""A real `inkroute up`, for tests and benchmarks."""

import os
import secrets
import subprocess
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import httpx2
import psutil
import redis
from prometheus_client.parser import text_string_to_metric_families

from inkroute.catalog.mail.documents import UNFINISHED
from inkroute.mailroom import crops
from inkroute.mailroom.directory import gallery_samples
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.stack.background import in_background
from inkroute_workers.stack.part import INKROUTE, Part, answers
from inkroute_workers.stack.ports import free_port
from inkroute_workers.stack.record import running_stack

PATIENCE_SECONDS = 240


def until(condition, what="a condition", seconds=PATIENCE_SECONDS):
    """The first true value that `condition` gives."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def environment_for(home, **settings):
    """This process's environment, with no Inkroute setting but these."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("INKROUTE_")}
    return inherited | {"INKROUTE_HOME": str(home)} | {name: str(value) for name, value in settings.items()}


def enrol_demo(services, demo):
    for file in sorted(demo.glob("gallery/*/*/*")):
        gallery_samples.enrol(services, *file.parts[-3:-1], crops.read_crop(file), "test")
    save_rules(services, (demo / "rules.yaml").read_text(), "test")


def fresh(file):
    """The same pages in other bytes, so that they are a new document."""
    return Path(file).read_bytes() + f"\n%{secrets.token_hex(8)}\n".encode()


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until_gone(processes):
    """One that was sent SIGKILL may still be listed for a moment."""
    until(lambda: all(map(is_gone, processes)), "the processes to end")


@contextmanager
def worker(environment, *names, program=INKROUTE):
    """One `inkroute worker` command, as a Part that is ready. Its log is in the home."""
    port = free_port()
    log = Path(environment["INKROUTE_HOME"], "logs", f"{names[0]}-{port}.log")
    part = Part(names[0], [*program, "worker", *names, f"--metrics-port={port}"], environment, log)
    part.start()
    try:
        until(lambda: not part.running or answers(port), f"the {names[0]} worker")
        assert part.running, part.last_words()
        yield part
    finally:
        part.kill()


class RunningStack:
    """Use it in `with`. `environment` and `services` then lead to the same servers as its parts use."""

    def __init__(self, home, s3=False, program=INKROUTE, **settings):
        self.home, self.key, self._s3, self._program = Path(home), secrets.token_urlsafe(), s3, program
        self._given = environment_for(home, INKROUTE_API_KEY=self.key, **settings)

    def __enter__(self):
        with ExitStack() as opened:
            self.up, record = opened.enter_context(in_background(self._given, self._s3, self._program))
            self.url, self.metrics_ports = record.url, record.metrics_ports
            self.environment = self._given | record.environment
            self.services = opened.enter_context(closing(Services(Settings.load(self.environment))))
            self.redis = opened.enter_context(redis.Redis.from_url(self.services.settings.redis_url))
            headers = {"Authorization": f"Bearer {self.key}"}
            self.http = opened.enter_context(
                httpx2.Client(base_url=self.url, headers=headers, timeout=PATIENCE_SECONDS, trust_env=False)
            )
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *_):
        self._opened.close()

    def submit(self, file, name=None, bulk=False):
        """The document's id. Like any careful client, it sends again until it has an answer."""
        data = file if isinstance(file, bytes) else Path(file).read_bytes()
        name = name or ("letter" if isinstance(file, bytes) else Path(file).name)
        fields = {"priority": "bulk" if bulk else "live"}
        return self._call("POST", "/v1/documents", files={"file": (name, data)}, data=fields)["id"]

    def read(self, id_):
        return self._call("GET", f"/v1/documents/{id_}")

    def wait(self, ids):
        def finished(id_):
            document = self.read(id_)
            return document["status"] not in UNFINISHED and document

        return [until(lambda id_=id_: finished(id_), f"document {id_}; see {self.home}/logs") for id_ in ids]

    def run(self, *arguments):
        """Run a command beside the service, with the settings that `up` was given."""
        command = [*self._program, *map(str, arguments)]
        return subprocess.run(command, env=self._given, capture_output=True, text=True, check=False)

    def process(self, part):
        return psutil.Process(running_stack(self.home).pids[part])

    def kill(self, part):
        """kill -9, and wait until `up` has started another."""
        victim = self.process(part)
        victim.kill()
        until(lambda: running_stack(self.home).pids[part] != victim.pid, f"a new {part}")

    def wait_for_workers(self):
        until(lambda: all(map(answers, self.metrics_ports.values())), "every worker to be ready")

    def samples(self, worker=None):
        """The metrics of the API, which include every worker's, or those on one worker's own port."""
        port = f"http://127.0.0.1:{self.metrics_ports[worker]}" if worker else ""
        text = self.http.get(f"{port}/metrics").raise_for_status().text
        return [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def metric(self, name, **labels):
        """The sum of the series with these labels, of which there must be one at least."""

        def series():
            named = (each for each in self.samples() if each.name == name)
            return [each.value for each in named if labels.items() <= each.labels.items()]

        # A scrape leaves out what a busy server has not told it in time.
        return sum(until(series, f"the metric {name} with {labels}"))

    def _call(self, method, route, **request):
        def answered():
            try:
                response = self.http.request(method, route, **request)
            except httpx2.TransportError:
                return None
            return response.status_code not in (429, 503) and response.raise_for_status().json()

        return until(answered, f"an answer to {method} {route}")
