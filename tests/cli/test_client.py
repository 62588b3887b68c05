"""The client's answers to what a sound service does not do on demand: a full queue, a proxy, a restart."""

import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from inkroute.errors import InputError, SetupError
from inkroute_workers.cli import client
from tests.mailroom.desk import REMINDER

ACCEPTED = (202, {}, {"id": "1", "status": "queued"})


@pytest.fixture
def send(demo, monkeypatch):
    """Submits a letter to a server that gives these answers in turn; returns its requests and the pauses."""

    def send(*answers):
        script, requests, pauses = list(answers), [], []

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                requests.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
                status, headers, body = script.pop(0)
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

        monkeypatch.setattr(client.time, "sleep", pauses.append)
        with HTTPServer(("127.0.0.1", 0), Handler) as server:
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            try:
                with closing(client.Client(f"http://127.0.0.1:{server.server_port}", "secret")) as sender:
                    sender.submit(demo / "mail" / REMINDER, {"desk": "4"}, bulk=True)
            finally:
                server.shutdown()
        return requests, pauses

    return send


def test_the_whole_file_is_sent_again_under_one_key_after_the_pause_asked_for(send, demo):
    requests, pauses = send((429, {"Retry-After": "7"}, {}), (503, {}, {}), ACCEPTED)
    assert pauses[0] == 7
    assert len({headers["Idempotency-Key"] for headers, _ in requests}) == 1
    assert [(demo / "mail" / REMINDER).read_bytes() in body for _, body in requests] == [True] * 3


@pytest.mark.parametrize(
    ("answer", "error", "code"),
    [
        ((422, {}, {"error": {"code": "encrypted", "message": "Locked."}}), InputError, "encrypted"),
        ((413, {}, "<html>"), InputError, "too_large"),
        ((401, {}, {}), SetupError, "key_refused"),
        ((200, {}, "<html>"), SetupError, "bad_server"),
    ],
)
def test_a_refusal_blames_the_file_or_the_set_up(send, answer, error, code):
    with pytest.raises(error) as refusal:
        send(answer)
    assert refusal.value.code == code
