"""Ports on the loopback interface."""

import random
import socket

LOOPBACK = "127.0.0.1"
TWIN = 10_000
"""SeaweedFS takes each of its ports, and the one this much higher."""
# With their twins, below the ports of outgoing connections, which could take one while its server restarts.
_CHOICES = range(12_000, 22_000)
_handed_out: set[int] = set()


def obstacle(port: int) -> str | None:
    """Why nothing can listen on this port."""
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError as error:
        return (error.strerror or "").partition(" (while")[0]
    return None


def free_port() -> int:
    for port in random.sample(_CHOICES, len(_CHOICES)):
        if port not in _handed_out and not obstacle(port) and not obstacle(port + TWIN):
            _handed_out.add(port)
            return port
    raise OSError(f"no port can be opened on {LOOPBACK}")
