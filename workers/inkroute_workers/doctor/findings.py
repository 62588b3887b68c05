"""What a check says."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from inkroute.errors import InkrouteError


class Finding(NamedTuple):
    """A `note` is worth knowing, but the service works."""

    check: str
    result: Literal["ok", "note", "fix"]
    detail: str


class Note(Exception):
    """Raised by a check whose result is `note`. Any InkrouteError is a `fix`."""


def attempt(name: str, check: Callable[..., str], *arguments: object) -> Finding:
    try:
        return Finding(name, "ok", check(*arguments))
    except Note as note:
        return Finding(name, "note", str(note))
    except InkrouteError as error:
        return Finding(name, "fix", str(error))
