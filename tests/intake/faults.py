import itertools
import select
import socket
import threading
from contextlib import contextmanager
from socketserver import BaseRequestHandler, ThreadingTCPServer

from inkroute.errors import UnavailableError


def refuse_large_objects(office, size):
    """As a proxy with a limit on bodies does, until `store.put` is deleted. Returns the list of refusals."""
    put, refused = office.services.store.put, []

    def limited(key, data, durable=True):
        if len(data) > size:
            refused.append(key)
            raise UnavailableError("store_unavailable", "The object store is out of reach.")
        put(key, data, durable)

    office.services.store.put = limited
    return refused


@contextmanager
def disconnected_once(port):
    """Stands before an IMAP server. Its first session signs in and does no more, as on Microsoft 365."""
    sessions = itertools.count()

    class Relay(BaseRequestHandler):
        def handle(self):
            broken, client = next(sessions) == 0, self.request
            with socket.create_connection(("127.0.0.1", port)) as server:
                while data := (speaker := select.select([client, server], [], [])[0][0]).recv(2**16):
                    if speaker is client and broken and data.split()[1:2] in ([b"SELECT"], [b"LIST"]):
                        client.sendall(data.split()[0] + b" BAD User is authenticated but not connected.\r\n")
                    else:
                        (server if speaker is client else client).sendall(data)

    with ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, args=[0.02], daemon=True).start()
        yield relay.server_address[1]
        relay.shutdown()
