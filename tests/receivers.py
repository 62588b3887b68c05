"""A department's webhook endpoint, which checks signatures with the reference library."""

import threading
from base64 import b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests import needs

SECRET = "whsec_" + b64encode(bytes(range(32))).decode()


class Endpoint:
    """Keeps each request, then waits until `answering` is set, then answers with `status`."""

    def __init__(self, status=204, headers=()):
        self.status, self.requests, self.answering = status, [], threading.Event()
        self.answering.set()
        endpoint = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                endpoint.requests.append((body, dict(self.headers)))
                endpoint.answering.wait()
                self.send_response(endpoint.status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # a sender that was killed has hung up
        self.url = f"http://127.0.0.1:{self._server.server_port}/hook"
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()

    def events(self, secret=SECRET):
        verifier = needs.module("standardwebhooks").Webhook(secret)
        return [verifier.verify(*request) for request in self.requests]

    def close(self):
        self.answering.set()
        self._server.shutdown()
        self._server.server_close()
