"""Inkroute routes scanned mail by its logos, seals and signatures."""

from typing import TYPE_CHECKING, Any

from inkroute.errors import InkrouteError

if TYPE_CHECKING:
    from inkroute.mailroom.public import Mailroom

__all__ = ["InkrouteError", "Mailroom"]


def __getattr__(name: str) -> Any:
    # On first use, so that `inkroute --help` does not load the numerical stack.
    if name == "Mailroom":
        from inkroute.mailroom.public import Mailroom

        return Mailroom
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
