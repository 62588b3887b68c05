"""Ports on the loopback interface."""

import random
import socket

LOOPBACK = "127.0.0.1"
TWIN = 10_000
"""SeaweedFS takes each of its ports, and the one this much higher."""
# With their twins, below the ports of outgoing connections, which could take one while its server restarts.
_CHOICES = range(12_000, 22_000)
_reservations: list[socket.socket] = []


def obstacle(port: int) -> str | None:
    """Why nothing can listen on this port."""
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError as error:
        return (error.strerror or "").partition(" (while")[0]
    return None


def reserve(port: int) -> bool:
    """Keep `free_port` off this port in every process, while this one lives. False if it already is.

    Seconds pass before a server listens on the port that it was given. Meanwhile the UDP port of the same
    number, which is in no server's way, marks it as taken.
    """
    marker = socket.socket(type=socket.SOCK_DGRAM)
    try:
        marker.bind((LOOPBACK, port - TWIN if port - TWIN in _CHOICES else port))
    except OSError:
        marker.close()
        return False
    _reservations.append(marker)
    return True


def free_port() -> int:
    for port in random.sample(_CHOICES, len(_CHOICES)):
        # Reserved first, since trying a port would for an instant keep its own server from it.
        if reserve(port) and not obstacle(port) and not obstacle(port + TWIN):
            return port
    raise OSError(f"no port can be opened on {LOOPBACK}")
