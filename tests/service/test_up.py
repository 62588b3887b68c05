import re
import signal
import socket
import subprocess
import sys

import httpx2
import psutil
import pytest

from inkroute.errors import SetupError
from inkroute_workers.stack.background import in_background
from inkroute_workers.stack.part import INKROUTE, Part
from inkroute_workers.stack.ports import free_port
from inkroute_workers.stack.record import running_stack
from inkroute_workers.stack.supervisor import Supervisor
from tests.stack import PATIENCE_SECONDS, environment_for, fresh, until, wait_until_gone


def run(home, *arguments, **settings):
    environment = environment_for(home, **settings)
    return subprocess.run(
        [*INKROUTE, *arguments], env=environment, cwd=home, capture_output=True, text=True, check=False
    )


def everything_under(up):
    return psutil.Process(up.process.pid).children(recursive=True)


@pytest.mark.slow
def test_a_first_run_shows_a_key_and_its_mail_outlives_every_way_of_stopping(tmp_path, demo):
    def call(method, route, **request):
        headers = {"Authorization": f"Bearer {key}"}
        with httpx2.Client(headers=headers, timeout=PATIENCE_SECONDS, trust_env=False) as client:
            return client.request(method, stack.url + route, **request).raise_for_status().json()

    def submit():
        return call("POST", "/v1/documents", files={"file": fresh(demo / "mail" / "02-invoice.png")})["id"]

    with in_background(environment_for(tmp_path), s3=True) as (up, stack):
        (key,) = re.findall(r"ink_\S+", up.last_words(20))
        assert stack.url in up.last_words(20)
        for server in ("redis", "s3"):
            psutil.Process(stack.pids[server]).kill()
        until(lambda: all(running_stack(tmp_path).pids[name] != stack.pids[name] for name in ("redis", "s3")))
        until(lambda: httpx2.get(f"{stack.url}/readyz", trust_env=False, timeout=60).is_success)
        processes, ids = everything_under(up), [submit() for _ in range(3)]
        up.process.kill()
        if sys.platform != "linux":
            for process in processes:
                process.kill()
        wait_until_gone(processes)

    with in_background(environment_for(tmp_path, INKROUTE_LEASE_SECONDS=2), s3=False) as (up, stack):
        assert "ink_" not in up.last_words(20)
        until(lambda: all(call("GET", f"/v1/documents/{id_}")["status"] == "review" for id_ in ids))
        processes = everything_under(up)
        up.process.send_signal(signal.SIGINT)
        assert up.process.wait(120) == 0
        wait_until_gone(processes)
    assert not (tmp_path / "up.run").exists()


@pytest.mark.slow
def test_the_demo_routes_every_letter_and_draws_it(tmp_path):
    result = run(tmp_path, "demo", INKROUTE_REDIS_URL="not even a URL")
    assert result.returncode == 0, result.stderr
    (count,) = re.findall(r"\b(\d+) of \1 letters went where they should", result.stdout)
    assert len(list(tmp_path.glob("demo-output/*.png"))) >= int(count) >= 8
    assert [each.name for each in tmp_path.iterdir()] == ["demo-output"]


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run(tmp_path, "up", "--port", str(port))
    assert result.returncode == 3
    assert f"Port {port} cannot be used" in result.stderr


def test_a_named_redis_that_is_away_stops_up_before_it_starts_anything(tmp_path):
    away = f"redis://:hunter2@127.0.0.1:{free_port()}/0"
    result = run(tmp_path, "up", "--port", str(free_port()), INKROUTE_REDIS_URL=away)
    assert result.returncode == 4
    assert "INKROUTE_REDIS_URL" in result.stderr and "hunter2" not in result.stderr
    assert not (tmp_path / "logs").exists()


def test_a_worker_without_redis_says_what_to_set(tmp_path):
    result = run(tmp_path, "worker", "logo", "seal")
    assert result.returncode == 3
    assert "Set INKROUTE_REDIS_URL" in result.stderr


def test_a_worker_that_cannot_load_its_model_stops_and_says_why(tmp_path, valkey):
    (tmp_path / "separator.onnx").write_text("cut short")
    result = run(
        tmp_path, "worker", "strokes", "--metrics-port=0", INKROUTE_MODELS=tmp_path, **valkey.environment()
    )
    assert result.returncode == 3
    assert "separator.onnx cannot be loaded" in result.stderr


def test_a_part_that_dies_at_its_start_is_quoted_and_the_others_are_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    sound = Part("sound", ["/bin/sleep", "600"], {}, tmp_path / "sound.log")
    broken = Part("broken", ["/bin/sh", "-c", "echo no room; exit 7"], {}, tmp_path / "log", lambda: False)
    with (
        pytest.raises(SetupError, match=r"(?s)broken ended with status 7.*no room"),
        Supervisor(print, 60) as boss,
    ):
        boss.start([sound], [broken])
    assert not sound.running


def test_a_part_that_never_becomes_ready_is_named_at_the_deadline(tmp_path, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    sound = Part("sound", ["/bin/sleep", "600"], {}, tmp_path / "sound.log")
    stuck = Part("stuck", ["/bin/sleep", "600"], {}, tmp_path / "stuck.log", lambda: False)
    with (
        pytest.raises(SetupError, match=r"Not ready after 1 seconds: stuck\. .*stuck\.log"),
        Supervisor(print, 1) as boss,
    ):
        boss.start([sound, stuck])
    assert not sound.running and not stuck.running
