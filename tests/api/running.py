"""The real application on a loopback port, in this process, so that a test can also use its services."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import httpx2
import pytest
import redis

from inkroute.catalog import api_keys
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.api.server import listen, server
from tests.mailroom.desk import REMINDER, Desk
from tests.stack import until


class Api(Desk):
    """No worker runs: mail stays queued until `work` is called."""

    def __init__(self, settings, demo=None):
        self._open = ExitStack()
        super().__init__(self._open.enter_context(closing(Services(settings))), demo)
        listener = self._open.enter_context(listen("127.0.0.1", 0))
        self.port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._server = server(self.services)
        self._thread = threading.Thread(target=self._server.run, args=([listener],))
        self._thread.start()

    def close(self):
        self._server.should_exit = True
        self._thread.join()
        self._open.close()

    def key(self, role="admin", name=None, **limits):
        """A new key and its secret."""
        with self.services.catalog.writing() as db:
            return api_keys.create(db, name or role, role, "test", **limits)

    def revoke(self, key):
        with self.services.catalog.writing() as db:
            api_keys.revoke(db, key.id, "test")

    def client(self, role=None, name=None, secret=None, **limits):
        secret = self.key(role, name, **limits)[1] if role else secret
        headers = {"Authorization": f"Bearer {secret}"} if secret else {}
        # Without `verify`, each client would load the certificate store, which plain HTTP never uses.
        client = httpx2.Client(base_url=self.url, headers=headers, timeout=120, verify=False, trust_env=False)
        return self._open.enter_context(closing(client))

    def post(self, client, name=REMINDER, source=None, headers=None, **fields):
        files = {"file": (source or name, self.letter(name).read_bytes())}
        return client.post("/v1/documents", files=files, data=fields, headers=headers)

    def route_of(self, id_):
        route = self.document(id_).route
        return route and route.to

    def cuts(self):
        """The pages of each part, and whether it is sure, once every part is decided."""
        until(lambda: all(row.status in ("routed", "review") for row in self.rows("documents")))
        return sorted((row.pages, row.sure) for row in self.rows("parts"))

    def work(self):
        """Do all that the workers and the reconciler would, once the API has ended its background work."""
        until(lambda: not self._server.server_state.tasks, "the API's background work")
        self._catch_up()

    def _catch_up(self):
        upkeep.catch_up(self.services)
        for id_ in {step.document_id for step in self.rows("steps")}:
            local.finish(self.services, id_)

    @contextmanager
    def working(self):
        """Keep on with `work`, in a thread."""
        done = threading.Event()

        def repeat():
            while not done.wait(0.2):
                self._catch_up()

        with ThreadPoolExecutor() as pool:
            worker = pool.submit(repeat)
            try:
                yield
            finally:
                done.set()
                worker.result()


@pytest.fixture
def api(demo, valkey, monkeypatch):
    monkeypatch.setenv("INKROUTE_REDIS_URL", valkey.url)
    with closing(Api(Settings.load(), demo)) as running:
        yield running
    with redis.Redis.from_url(valkey.url) as client:
        client.flushdb()


def refusal(response):
    """The status and the code of an error, once it is seen to have the one shape."""
    assert response.json().keys() == {"error"}, response.text
    error = response.json()["error"]
    assert error.keys() == {"code", "message"}
    return response.status_code, error["code"]


def act(client, id_, action, method="POST", **body):
    revision = client.get(f"/v1/documents/{id_}").json()["revision"]
    return client.request(method, f"/v1/documents/{id_}/{action}", json={"revision": revision} | body)


def operations(client, fill=True):
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        for method, operation in methods.items():
            if path.startswith("/v1/"):
                yield method, re.sub(r"\{\w+\}", "1", path) if fill else path, operation
