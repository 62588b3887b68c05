"""Build the image with buildah, and route a letter through Compose's processes in it: `make test-image`."""

import json
import os
import uuid
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import httpx2
import psutil
import pytest

from inkroute.mailroom.services import Services
from inkroute.routing import parse_rules
from inkroute.settings import Settings
from inkroute_workers.names import WORKERS
from inkroute_workers.stack.part import Part, answers
from inkroute_workers.stack.ports import free_port
from tests import needs
from tests.deploy.tools import compose_services, copy_of_deploy, run
from tests.postgresql import pgbouncer
from tests.receivers import SECRET, Endpoint
from tests.stack import enrol_demo, is_gone, until

BASE_IMAGE = os.environ.get("BASE_IMAGE")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not BASE_IMAGE, reason="`make test-image` runs it")]
RUN = ("run", "--isolation=chroot")


@pytest.fixture
def container():
    tag = f"localhost/inkroute-test:{uuid.uuid4().hex}"
    arguments = [f"--build-arg=BASE_IMAGE={BASE_IMAGE}", "--build-arg=PIP_NO_BINARY=PyMaxflow"]
    files = ["--file=deploy/Dockerfile", "--ignorefile=deploy/Dockerfile.dockerignore"]
    run("buildah", "build", "--isolation=chroot", f"--tag={tag}", *arguments, *files, ".", cwd=needs.ROOT)
    name = run("buildah", "from", tag).strip()
    yield name
    run("buildah", "rm", name)
    run("buildah", "rmi", tag)


def on_loopback(command, port):
    """A container here has no network of its own."""
    moved = {"0.0.0.0": "127.0.0.1", "8000": str(port), "9400": str(port)}
    return [moved.get(word, word) for word in command]


def end(part):
    """buildah starts its command in a session of its own."""
    family = psutil.Process(part.process.pid).children(recursive=True) if part.running else []
    for process in reversed(family):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    part.kill()
    until(lambda: all(map(is_gone, family)))


def test_a_letter_is_routed_and_delivered_by_the_images_own_user(
    container, tmp_path, demo, postgresql, valkey, s3_server
):
    services = compose_services(copy_of_deploy(tmp_path))
    with ExitStack() as opened:
        # Compose's settings, with this machine's servers in place of its own.
        database = opened.enter_context(pgbouncer(postgresql.new_database(), connections=10))
        servers = {"INKROUTE_DATABASE_URL": database} | valkey.environment() | s3_server.environment()
        endpoint = opened.enter_context(closing(Endpoint()))
        departments = parse_rules((demo / "rules.yaml").read_text()).destinations
        hooks = {name: {"webhook": endpoint.url, "secret": SECRET} for name in departments}
        (mount,) = services["api"]["volumes"]
        Path(mount["source"], "destinations.yaml").write_text(json.dumps({"destinations": hooks}))

        def inside(name, *command):
            settings = (
                f"--env={key}={value}" for key, value in (services[name]["environment"] | servers).items()
            )
            volume = f"--volume={mount['source']}:{mount['target']}:ro"
            return ["buildah", *RUN, *settings, volume, container, "--", *command]

        ports, parts = {name: free_port() for name in ("api", *WORKERS)}, {}
        for name, port in ports.items():
            command = inside(name, "inkroute", *on_loopback(services[name]["command"], port))
            parts[name] = Part(name, command, {"PATH": os.environ["PATH"]}, tmp_path / f"{name}.log")
            parts[name].start()
            opened.callback(end, parts[name])
            until(lambda name=name, port=port: not parts[name].running or answers(port), name)
            assert parts[name].running, parts[name].last_words()
            assert psutil.Process(parts[name].process.pid).children(recursive=True)[-1].uids().real == 10001
        enrol_demo(opened.enter_context(closing(Services(Settings.load(servers)))), demo)

        key = {"Authorization": f"Bearer {services['api']['environment']['INKROUTE_API_KEY']}"}
        api = httpx2.Client(
            base_url=f"http://127.0.0.1:{ports['api']}", headers=key, trust_env=False, timeout=60
        )
        letter = {"file": ("contract.pdf", (demo / "mail" / "01-contract.pdf").read_bytes())}
        id_ = opened.enter_context(api).post("/v1/documents", files=letter).raise_for_status().json()["id"]
        (event,) = until(endpoint.events, "the delivery")
        assert (event["data"]["id"], event["data"]["route"]["to"]) == (id_, "legal")
        until(lambda: '"Step done"' in parts["indexing"].log.read_text(), "the text to be indexed")
        health_check = services["api"]["healthcheck"]["test"][1:]
        run(*inside("api", *(word.replace(":8000", f":{ports['api']}") for word in health_check)))
        run(*inside("api", "inkroute", "doctor"))

    # So Compose's read-only root costs nothing, and the compiler was left behind.
    root = run("buildah", "mount", container).strip()
    written = {Path(line).relative_to(root) for line in run("find", root, "-uid", 10001).splitlines()}
    assert all(path.is_relative_to("tmp") or path.is_relative_to("var/lib/inkroute") for path in written)
    assert not Path(root, "usr/bin/g++").exists()
