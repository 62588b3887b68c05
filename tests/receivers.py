"""A department's webhook endpoint, which checks signatures with the reference library."""

import threading
from base64 import b64encode
from contextlib import ExitStack

from tests import needs
from tests.storage.gateway import serving

SECRET = "whsec_" + b64encode(bytes(range(32))).decode()


class Endpoint:
    """Keeps each request, then waits until `answering` is set, then answers with `status`."""

    def __init__(self, status=204, headers=()):
        self.status, self.requests, self.answering = status, [], threading.Event()
        self.answering.set()
        self._headers, self._open = dict(headers), ExitStack()
        self.url = self._open.enter_context(serving(self._answer)).url + "/hook"

    def events(self, secret=SECRET):
        verifier = needs.module("standardwebhooks").Webhook(secret)
        return [verifier.verify(*request) for request in self.requests]

    def close(self):
        self.answering.set()
        self._open.close()

    def _answer(self, request):
        if len(request.body) == int(request.headers["Content-Length"]):  # unless its sender was killed
            self.requests.append((request.body, dict(request.headers)))
        self.answering.wait()
        return self.status, self._headers, b""
