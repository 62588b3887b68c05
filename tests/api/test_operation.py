"""Probes, metrics, outages, and the `serve` command with a real pruning worker."""

import json
import signal
import subprocess
from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np
import pytest

from inkroute.common.imaging import encode_png
from inkroute.errors import SetupError
from inkroute.samples.capitals import write_capitals
from inkroute_workers.api.server import listen
from inkroute_workers.stack.part import INKROUTE, answers
from inkroute_workers.stack.ports import free_port
from tests.api.running import Api, refusal
from tests.cli.running import inkroute
from tests.pruning.pens import lines, scribble
from tests.stack import until


@contextmanager
def process(*words):
    with subprocess.Popen([*INKROUTE, *map(str, words)], stderr=subprocess.PIPE, text=True) as started:
        try:
            yield started
        finally:
            started.terminate()


def test_metrics_count_requests_by_route_and_never_by_path(api, admin):
    api.post(admin)
    admin.get("/v1/documents/some-id")
    admin.get("/some-path")
    text = api.client().get("/metrics").text
    assert 'inkroute_http_requests_total{operation="submit_document",status="202"} 1.0' in text
    assert 'inkroute_unfinished_documents{priority="live"} 1.0' in text
    assert "some-" not in text


def test_while_the_catalog_is_down_callers_get_503_and_the_process_stays_live(api, postgresql):
    with closing(
        Api(replace(api.services.settings, database_url=postgresql.new_database()), api.demo)
    ) as other:
        client = other.client("submit")
        postgresql.stop()
        try:
            for response in (other.post(client), client.get("/readyz")):
                assert refusal(response) == (503, "catalog_unavailable")
                assert response.headers["Retry-After"] and "inkroute-pg-" not in response.text
            assert client.get("/livez").status_code == client.get("/metrics").status_code == 200
        finally:
            postgresql.start()
        assert other.post(client).status_code == 202


def test_without_the_object_store_mail_is_refused_and_not_half_taken(api, admin):
    (api.services.settings.home / "objects").write_text("in the way")
    assert refusal(api.post(admin))[0] == refusal(admin.get("/readyz"))[0] == 503
    assert api.rows("documents") == []
    callers = admin, api.client("review"), api.client("submit"), api.client("admin", departments=["legal"])
    told = [str(api.services.settings.home) in api.post(caller).text for caller in callers]
    assert told == [True, False, False, False]


def test_without_redis_mail_is_still_accepted(api):
    settings = replace(api.services.settings, redis_url=f"redis://127.0.0.1:{free_port()}/0")
    with closing(Api(settings, api.demo)) as other:
        client = other.client("submit")
        assert (other.post(client).status_code, client.get("/readyz").status_code) == (202, 200)
        pruning = client.post("/v1/prune/pen", json={"signature": "", "references": {}})
        assert refusal(pruning) == (503, "redis_unavailable")


def test_serve_logs_the_document_and_ends_well_on_sigterm(api):
    port, client = free_port(), api.client("submit")
    client.base_url = f"http://127.0.0.1:{port}"
    with process("serve", "--port", port) as server:
        until(lambda: server.poll() is not None or answers(port))
        id_ = api.post(client).json()["id"]
        server.send_signal(signal.SIGTERM)
        log = [json.loads(line) for line in server.communicate()[1].splitlines()]
    assert server.returncode == 0
    assert id_ in [line.get("document_id") for line in log]


def test_serve_says_what_is_missing_or_in_the_way(api, monkeypatch):
    with pytest.raises(SetupError, match="Choose another"):
        listen("127.0.0.1", api.port)
    monkeypatch.delenv("INKROUTE_REDIS_URL")
    with pytest.raises(SetupError, match="INKROUTE_REDIS_URL"):
        inkroute("serve")


def test_pen_signatures_and_words_are_pruned_by_the_worker(api):
    client, port = api.client("submit"), free_port()
    with process("worker", "pruning", "--metrics-port", port) as worker:
        until(lambda: worker.poll() is not None or answers(port))
        references = {"ito": [lines(scribble(0))], "moreau": [lines(scribble(1))]}
        strokes = [{"points": [{"x": x, "y": y} for x, y in scribble(1, 5).tolist()]}]
        pen = client.post("/v1/prune/pen", json={"signature": strokes, "references": references, "top": 1})
        assert [each["name"] for each in pen.json()["candidates"]] == ["moreau"]
        assert (
            client.post("/v1/prune/pen", json={"signature": "1,1", "references": references}).status_code
            == 422
        )

        word = encode_png(write_capitals("boston", np.random.default_rng(0)))
        files = {"file": word, "lexicon": "Amherst\nBoston\n".encode("utf-16")}
        assert client.post("/v1/prune/words", files=files).json()["candidates"][0]["name"] == "Boston"
    assert api.objects() == []
